package io.canticle.vcu.project;

import io.canticle.car.support.UsageException;
import io.canticle.text.Text;
import io.canticle.vcu.support.Examples;

/** The whole cars that {@code vcu new --example} writes. */
public final class ExampleProject {
    private ExampleProject() {}

    public static ProjectFiles files(String name) {
        if (!name.equals("one-motor") && !name.equals("four-motors")) {
            throw new UsageException("--example is one-motor or four-motors, not " + Text.quote(name));
        }
        ProjectFiles files = new ProjectFiles(Examples.read(name + ".toml"));
        if (name.equals("four-motors")) {
            files.addModule("Vectoring");
            files.texts.put("rules/lost-grip.toml", ProjectFiles.template("lost-grip.toml"));
        }
        return files;
    }
}
