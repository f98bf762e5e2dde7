package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.CarRun;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What holds for each of the example car's modules. */
class CarModulesTest {
    private final CarRun car = new CarRun("");

    @ParameterizedTest
    @CsvSource({
        "0, pedals, 1, 1, true",
        "1, drive, 1, 2, true",
        "2, inverter, 1, 3, true",
        "3, bms, 2, 1, true",
        "4, charger, 2, 2, true",
        "5, cooling, 3, 1, false"
    })
    void eachSaysWhatItIsAndOnlyACriticalOneTripsTheBoardByThrowing(
            int index, String name, int profile, int type, boolean critical) {
        ModuleHost host = car.runUntil(0.1).simulation.host(0);
        assertThat(host.modules().get(index))
                .returns(name, HostedModule::name)
                .returns(profile, HostedModule::profile)
                .returns(type, HostedModule::type);
        host.injectFailure(index);
        assertThat(car.runUntil(0.25).events).containsExactly(name + ": threw an exception");
        assertThat(host.hasFailed()).isEqualTo(critical);
    }
}
