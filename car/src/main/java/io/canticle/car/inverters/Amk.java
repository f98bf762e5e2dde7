package io.canticle.car.inverters;

import io.canticle.module.DriveState;
import io.canticle.module.Event;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.ModuleTask;
import io.canticle.module.Settings;
import io.canticle.module.TorqueGate;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** One to four inverters of an AMK racing kit. None gets any torque unless all are running. */
@SuppressWarnings("NullAway.Init")
public final class Amk implements VehicleModule {
    private static final List<Integer> NODES = List.of(1, 2, 5, 6);
    private static final long STARTS_WITHIN_NS = 1_000_000_000;

    private static final double RADIANS_PER_SECOND_PER_RPM = Math.PI / 30;

    /** A motor that turns faster than this is taken to be rolling. */
    private static final double STANDSTILL_RPM = 10;

    // A car that stays this close to the factory's speed limit, for this long, and wants half its torque, is held
    // there.
    private static final double FACTORY_LIMIT_RPM = 5000;
    private static final double NEAR_THE_LIMIT_RPM = 50;
    private static final long HELD_FOR_NS = 1_000_000_000;
    private static final double HELD_ABOVE_PERCENT = 50;

    private ModuleContext context;
    private TorqueGate gate;
    private StatusFrames frames;
    private AmkMotor[] motors;
    private double fullTorqueNm;
    /** The highest speed at which a motor gives all of its torque. */
    private double cornerRpm;

    private boolean aimsPastFactoryLimit;
    private Interlock notRunning;
    private Interlock rolling;
    private Event heldAtFactoryLimit;
    private Value speedOut;
    private Value temperatureOut;
    private Value motorTemperatureOut;
    private Value errorsOut;
    private Value torqueOut;
    private Value fullTorqueOut;
    private boolean pulling;
    private boolean wereRunning;
    private boolean rolledInStart;
    private long stoppedNs;
    private long unheldNs;
    private boolean wasHeld;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        Settings settings = context.settings();
        gate = context.inverter();
        List<Integer> nodes = nodesIn(settings, "nodes", NODES);
        if (nodes.isEmpty()) {
            throw settings.error("nodes", "list the inverters' node addresses, such as [1, 2, 5, 6]");
        }
        List<Integer> reversed = nodesIn(settings, "reversed", nodes);
        frames = new StatusFrames(context);
        AmkMotor.Kit kit = new AmkMotor.Kit(
                settings.duration("period", "10 ms", "1 ms", "20 ms"),
                settings.duration("timeout", "100 ms", "50 ms", "500 ms"),
                settings.duration("status_period", "5 ms", "1 ms", "25 ms"),
                settings.quantity("max_torque", null, "Nm", 1, 30),
                (int) settings.quantity("max_speed", "20000 rpm", "rpm", 100, 30_000),
                frames,
                gate);
        fullTorqueNm = nodes.size() * kit.maxTorqueNm();
        notRunning = context.interlock("an inverter did not switch on, or has switched itself off");
        rolling =
                context.interlock("an inverter did not switch on while rolling; after power-up it needs a standstill");
        heldAtFactoryLimit = context.fault("the speed stays at 5000 rpm, the factory's limit; raise ID38 and ID39");
        aimsPastFactoryLimit = kit.maxRpm() > FACTORY_LIMIT_RPM + NEAR_THE_LIMIT_RPM;
        cornerRpm = readCornerRpm(settings, kit.maxTorqueNm());
        speedOut = context.publish("speed", "rpm", kit.period());
        temperatureOut = context.publish("temperature", "C", kit.period());
        motorTemperatureOut = context.publish("motor_temperature", "C", kit.period());
        errorsOut = context.publish("errors", "", kit.period());
        torqueOut = context.publish("torque", "%", kit.period());
        fullTorqueOut = context.publish("full_torque", "Nm", kit.period());
        motors = nodes.stream()
                .map(node ->
                        new AmkMotor(context, kit, node, reversed.contains(node), temperatureOut, motorTemperatureOut))
                .toArray(AmkMotor[]::new);
        ModuleTask task = context.bus().every(kit.period(), "torque", this::step);
        for (AmkMotor motor : motors) {
            task.sends(motor.command.commandsTorque());
        }
    }

    private static double readCornerRpm(Settings settings, double maxTorqueNm) {
        if (settings.has("max_power")) {
            return 1000 * settings.quantity("max_power", null, "kW", 1, 100) / maxTorqueNm / RADIANS_PER_SECOND_PER_RPM;
        }
        settings.warn(
                "max_power",
                "this is missing, so torque is not lowered in field weakening, and an inverter may"
                        + " fail or brake at high speed; give what one motor can do at your lowest voltage");
        return Double.POSITIVE_INFINITY;
    }

    private static List<Integer> nodesIn(Settings settings, String key, List<Integer> allowed) {
        List<Integer> nodes =
                Arrays.stream(settings.integers(key, 0, 255)).boxed().toList();
        if (!allowed.containsAll(nodes) || Set.copyOf(nodes).size() < nodes.size()) {
            throw settings.error(key, "list some of the node addresses " + allowed + ", each once");
        }
        return nodes;
    }

    private void step() {
        boolean driving = gate.isIn(DriveState.DRIVE);
        frames.check();
        boolean running = true;
        double fastestRpm = 0;
        for (AmkMotor motor : motors) {
            motor.check(driving);
            running &= motor.isRunning();
            fastestRpm = Math.max(fastestRpm, Math.abs(motor.speed.get()));
        }
        stoppedNs = pulling ? stoppedNs : context.nowNs();
        boolean late = context.nowNs() - stoppedNs > STARTS_WITHIN_NS;
        boolean failed = driving && status() == 0 && !running && (wereRunning || late);
        rolledInStart = pulling && (rolledInStart || fastestRpm > STANDSTILL_RPM);
        rolling.set(failed && !wereRunning && rolledInStart);
        notRunning.set(failed && !rolling.isBlocking());
        pulling = gate.mayEnable();
        wereRunning = pulling && running;
        gate.setReady(wereRunning);
        // In field weakening the torque must fall with speed. The fastest motor sets that limit for all.
        double mostPercent = fastestRpm > cornerRpm ? 100 * cornerRpm / fastestRpm : 100;
        boolean buzzing = gate.isIn(DriveState.BUZZER) && !context.isBlocked();
        double aboveFirst = 0;
        for (AmkMotor motor : motors) {
            motor.send(buzzing, pulling, mostPercent);
            aboveFirst += motor.percent() - motors[0].percent();
        }
        double percent = motors[0].percent() + aboveFirst / motors.length;
        watchSpeedLimit(percent, fastestRpm);
        torqueOut.set(percent);
        publish();
    }

    /** The inverters' speed limit cannot be read over these messages, so it is told by its effect. */
    private void watchSpeedLimit(double percent, double rpm) {
        boolean near = percent > HELD_ABOVE_PERCENT && Math.abs(rpm - FACTORY_LIMIT_RPM) < NEAR_THE_LIMIT_RPM;
        unheldNs = near ? unheldNs : context.nowNs();
        boolean held = aimsPastFactoryLimit && context.nowNs() - unheldNs >= HELD_FOR_NS;
        if (held && !wasHeld) {
            heldAtFactoryLimit.report();
        }
        wasHeld = held;
    }

    /** Each of these is unknown if any motor's is. */
    private void publish() {

        double hottest = Double.NEGATIVE_INFINITY;
        double hottestMotor = Double.NEGATIVE_INFINITY;
        int errors = 0;
        for (AmkMotor motor : motors) {

            hottest = Math.max(hottest, motor.temperature.get());
            hottestMotor = Math.max(hottestMotor, motor.motorTemperature.get());
            errors += motor.hasError() ? 1 : 0;
        }
        speedOut.set(meanSpeed());
        temperatureOut.set(hottest);
        motorTemperatureOut.set(hottestMotor);
        errorsOut.set(status() == 1 ? Double.NaN : errors);
        fullTorqueOut.set(fullTorqueNm);
    }

    /** What the power follows. After a gap the motors are heard again one by one, and the old speeds must not count. */
    private double meanSpeed() {
        long newestNs = 0;
        for (AmkMotor motor : motors) {
            newestNs = Math.max(newestNs, motor.heardNs());
        }
        int current = 0;
        for (AmkMotor motor : motors) {
            current += motor.isBehind(newestNs) ? 0 : 1;
        }
        double speed = 0;
        for (AmkMotor motor : motors) {
            double rpm = motor.speed.get();
            speed += motor.isBehind(newestNs) && !Double.isNaN(rpm) ? 0 : rpm / current;
        }
        return speed;
    }

    @Override
    public void safeState() {
        torqueOut.set(0);
    }

    /** 0 if all are healthy, 1 if any is silent, and else 2 if any reports an error. */
    @Override
    public int status() {
        int status = 0;
        for (AmkMotor motor : motors) {
            status = motor.isSilent() || status == 1 ? 1 : motor.hasError() ? 2 : status;
        }
        return status;
    }
}
