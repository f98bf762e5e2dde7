package io.canticle.car.sim;

import io.canticle.text.InputException;
import io.canticle.text.Text;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of one CSV file, with a decimal point or a decimal comma. A cell such as 1,500 could also be fifteen
 * hundred, so it is accepted only if the rest of the file shows that its mark is the decimal one.
 */
final class CsvNumbers {
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(\\d{1,12}([.,]\\d{0,30})?|[.,]\\d{1,30})([eE][-+]?\\d{1,2})?");
    private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private final CsvRows rows;
    private final Mark point = new Mark();
    private final Mark comma = new Mark();

    CsvNumbers(CsvRows rows) {
        this.rows = rows;
    }

    /**
     * Parses a cell of the present row, or returns NaN. A cell such as 1,500 is ambiguous only if its value as
     * thousands would be within {@code largest}.
     */
    double parse(String cell, double largest) {
        String plain = cell.replace('\u2212', '-');
        if (!NUMBER.matcher(plain).matches()) {
            return Double.NaN;
        }
        double value = Double.parseDouble(plain.replace(',', '.'));
        Mark mark = plain.contains(",") ? comma : plain.contains(".") ? point : null;
        if (mark == null) {
            return value;
        }
        if (Math.abs(1000 * value) > largest || !THOUSANDS.matcher(plain).matches()) {
            mark.isDecimal = true;
        } else if (mark.doubt == null) {
            mark.doubt =
                    rows.error(Text.quote(cell) + " could be " + plain.replace(',', '.') + " with three decimals, or "
                            + plain.replaceAll("[.,]", "") + "; write it with a fourth decimal, or with no mark");
        }
        return value;
    }

    /**
     * Call it after the last row; it throws for a cell that is still ambiguous. With no other evidence, a point is
     * decimal, and so is a comma in a file whose separator is the semicolon.
     */
    void requireNoDoubt() {
        if (point.doubt != null && (comma.isDecimal || comma.doubt != null)) {
            throw point.doubt;
        }
        if (comma.doubt != null && (point.isDecimal || !(comma.isDecimal || rows.separator() == ';'))) {
            throw comma.doubt;
        }
    }

    private static final class Mark {
        boolean isDecimal;

        /** The error for the first cell in which this mark might separate thousands. */
        @Nullable
        InputException doubt;
    }
}
