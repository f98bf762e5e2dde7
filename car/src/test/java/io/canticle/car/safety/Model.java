package io.canticle.car.safety;

/** The example cars that the monitor knows. The pedals and their calibration are the same in all. */
public enum Model {
    BAMOCAR("car", "bms", 23, 22, 0x181, 0x1860_40F3),
    CASCADIA("cascadia", "battery", 26, 16, 0x0AB, 0x6B0),
    AMK("amk", "battery", 26, 16, 0x288, 0x411);

    /** Cascadia's car asks for its relay on this line. */
    static final int REQUEST_LINE = 27;

    final String example;
    final String bmsBus;
    final int enableLine;
    final int buzzerLine;
    final int inverterId;
    final int bmsId;

    Model(String example, String bmsBus, int enableLine, int buzzerLine, int inverterId, int bmsId) {
        this.example = example;
        this.bmsBus = bmsBus;
        this.enableLine = enableLine;
        this.buzzerLine = buzzerLine;
        this.inverterId = inverterId;
        this.bmsId = bmsId;
    }

    Powertrain powertrain() {
        return switch (this) {
            case BAMOCAR -> new BamocarAndKclear();
            case CASCADIA -> new CascadiaAndOrion();
            case AMK -> new AmkAndOwnBms();
        };
    }
}
