package io.canticle.car.inverters;

import io.canticle.car.testing.ExampleCar;
import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.nio.file.Path;
import java.util.regex.Matcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A team's module between the drive and four motors. */
public class TorquesTest {
    @TempDir
    Path folder;

    /** Gives the first motor a share of the drive's torque, and adds to all. */
    public static final class Split implements VehicleModule {
        @Override
        public void init(ModuleContext context) {
            double share = context.settings().number("share", 1.0);
            double added = context.settings().number("added", 0.0);
            Value driver = context.read("drive.torque");
            Value first = context.publish("first", "%", context.tick());
            Value others = context.publish("others", "%", context.tick());
            context.bus().every(context.tick(), "split", () -> {
                first.set(share * driver.get() + added);
                others.set(driver.get() + added);
            });
        }
    }

    private ExampleCar car(String keys) {
        return new ExampleCar(folder, "amk")
                .with(
                        "\\[modules.inverter]",
                        Matcher.quoteReplacement(
                                "[modules.split]\nbus = 'motor'\nclass = '" + Split.class.getName() + "'\n" + keys
                                        + "\n"
                                        + "[modules.inverter]\n"
                                        + "torques = ['split.first', 'split.others', 'split.others',"
                                        + " 'split.others']"));
    }

    @Test
    void eachMotorGetsItsOwnTorqueAndTurnsAtItsOwnSpeed() {
        car("share = 0.2")
                .assertHolds(
                        7.5,
                        "value='inverter.torque'; equals=80; within=0.5; from='7.3 s'",
                        "fault='*'; reported=false",
                        "value='inverter.speed_1'; below=2650; from='7.5 s'",
                        "value='inverter.speed_2'; above=2680; from='7.5 s'");
    }

    @Test
    void aWheelThatLosesGripSpinsAndLaterGripsAgain() {
        car("").driven(ExampleCar.START + "7,60,60,0,0\n")
                .assertHolds(
                        8.5,
                        "kind='slippery'; target='inverter'; motor=2; grip='10 %'; at='7.2 s'; for='400 ms'",
                        "value='inverter.speed_2'; above=7000; from='7.6 s'; to='7.6 s'",
                        "value='inverter.speed_1'; below=2000; to='7.6 s'; from='1 s'",
                        "value='inverter.speed_2'; below=5500; from='8 s'");
    }

    @Test
    void torqueThatAModuleAddsNeverLeavesAndEndsTheDrive() {
        car("added = 15")
                .driven(ExampleCar.START)
                .assertHolds(
                        7,
                        "value='inverter.torque'; equals=0",
                        "fault='cut the torque that split asked for'; by='6.2 s'",
                        "value='drive.state'; equals='off'; from='6.7 s'");
    }
}
