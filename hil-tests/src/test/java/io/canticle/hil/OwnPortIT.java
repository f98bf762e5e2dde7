package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** The manual's driver and its test, compiled as they stand, outside our packages. */
class OwnPortIT {
    @TempDir
    Path folder;

    @Test
    void theManualsDriverPassesTheContract() throws Exception {
        TestExecutionSummary summary = runContract(block(0));

        assertThat(summary.getFailures())
                .extracting(TestExecutionSummary.Failure::getException)
                .isEmpty();
        assertThat(summary.getTestsSucceededCount()).isPositive().isEqualTo(summary.getTestsFoundCount());
    }

    @Test
    void aDriverThatAllocatesFailsIt() throws Exception {
        String allocating = block(0).replace("final CanFrame frame", "CanFrame frame")
                .replace("out.frame.copyFrom(frame)", "out.frame = new CanFrame().copyFrom(frame)");

        assertThat(runContract(allocating).getFailures())
                .extracting(failure -> failure.getTestIdentifier().getDisplayName())
                .containsExactly("sendingPollingAndReceivingAllocateNothing()");
    }

    private static String block(int number) throws Exception {
        return Manual.blocks("docs/guides/own-port.md", "java").get(number);
    }

    private TestExecutionSummary runContract(String driver) throws Exception {
        List<String> arguments = List.of(
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                Files.writeString(folder.resolve("MailboxDriver.java"), driver).toString(),
                Files.writeString(folder.resolve("MailboxDriverTest.java"), block(1))
                        .toString());
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            LauncherFactory.create()
                    .execute(
                            LauncherDiscoveryRequestBuilder.request()
                                    .selectors(selectClass(loader.loadClass("MailboxDriverTest")))
                                    .build(),
                            listener);
        }
        return listener.getSummary();
    }
}
