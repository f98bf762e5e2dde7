package io.canticle.car.messages;

import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import org.jspecify.annotations.Nullable;

/** A condition on a published value, such as {@code { value = "wires.coolant", above = "60 C" }}. */
public final class ValueCondition {
    public final Value value;

    /** Known once the value's unit and labels are. */
    private @Nullable Criterion criterion;

    public ValueCondition(ModuleContext context, Settings table) {
        Criterion.requireIn(table);
        value = context.read(table.text("value", null), table, "value", read -> criterion = Criterion.of(table, read));
    }

    private ValueCondition(Value value) {
        this.value = value;
    }

    /** The key holds a condition, or the name of a value that is then true unless it is 0. */
    public static ValueCondition of(ModuleContext context, Settings table, String key) {
        return table.isTable(key)
                ? new ValueCondition(context, table.table(key))
                : new ValueCondition(context.read(table.text(key, null), table, key, _ -> {}));
    }

    /** The key holds one condition or a list of them, or is absent. */
    public static ValueCondition[] allOf(ModuleContext context, Settings table, String key) {
        return table.tablesOrTexts(key).stream()
                .map(one -> one instanceof Settings condition
                        ? new ValueCondition(context, condition)
                        : new ValueCondition(context.read((String) one, table, key, _ -> {})))
                .toArray(ValueCondition[]::new);
    }

    /** 1 if it holds, 0 if not, and NaN while the value is unknown. */
    public double test() {
        double number = value.get();
        return Double.isNaN(number) ? Double.NaN : (criterion == null ? number != 0 : criterion.holds(number)) ? 1 : 0;
    }

    /** Whether both ask the same of the same value. */
    public boolean isSameAs(ValueCondition other) {
        boolean sameCriterion = criterion == null
                ? other.criterion == null
                : other.criterion != null && criterion.isSameAs(other.criterion);
        return sameCriterion && value.name().equals(other.value.name());
    }

    /** Whether some number meets both. */
    public boolean overlaps(ValueCondition other) {
        return criterion != null && other.criterion != null && criterion.overlaps(other.criterion);
    }

    /** For the simulator: a number for which it holds, or fails. */
    public double example(boolean holding) {
        return criterion != null ? criterion.example(holding) : holding ? 1 : 0;
    }
}
