package io.canticle.vcu.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.report.Finding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PowerCutChecksTest {
    private static final String OVERLAY = "/dev/mmcblk0p2 / ext4 rw 0 0\noverlayroot / overlay rw,relatime 0 0\n";
    private static final String LASTING =
            OVERLAY + "/dev/p3 /var/lib/canticle ext4 rw 0 0\n/dev/p3 /var/log/journal ext4 rw 0 0\n";

    @TempDir
    Path root;

    private List<String> notes(String mounts) throws IOException {
        Files.createDirectories(root.resolve("var/log/journal"));
        Files.writeString(Files.createDirectories(root.resolve("proc")).resolve("mounts"), mounts);
        return new PowerCutChecks(new KernelFiles(root))
                .all().stream()
                        .filter(finding -> !finding.remedy().isEmpty())
                        .map(Finding::subject)
                        .toList();
    }

    @Test
    void aWritableRootIsAtRiskAndAnOverlayLosesTheLogs() throws IOException {
        assertThat(notes("/dev/mmcblk0p2 / ext4 rw,errors=remount-ro 0 0\n")).containsExactly("Root file system");
        assertThat(notes("/dev/mmcblk0p2 / ext4 ro,noatime 0 0\n")).containsExactly("Black box", "Journal");
        assertThat(notes(OVERLAY + "/dev/p3 /var/lib/can ext4 rw 0 0\n")).containsExactly("Black box", "Journal");
        assertThat(notes(LASTING)).isEmpty();
    }

    @Test
    void aDiskInMemoryKeepsNothing() throws IOException {
        assertThat(notes(OVERLAY + "/dev/p3 /var/lib/canticle ext4 rw 0 0\n/dev/zram1 /var/log ext4 rw 0 0\n"))
                .containsExactly("Journal");
    }

    @Test
    void aLinkIsJudgedByWhereItLeads() throws IOException {
        Files.createSymbolicLink(
                Files.createDirectories(root.resolve("var/lib/canticle")).resolve("black-box"),
                Files.createDirectories(root.resolve("data/logs")));
        assertThat(notes(LASTING)).containsExactly("Black box");
        assertThat(notes(OVERLAY + "/dev/p3 /data ext4 rw 0 0\n")).containsExactly("Journal");
    }

    @Test
    void aJournalInMemoryIsLostWhateverIsMounted() throws IOException {
        Files.createDirectories(root.resolve("run/log/journal/" + "0f".repeat(16)));
        assertThat(notes(LASTING)).containsExactly("Journal");
    }
}
