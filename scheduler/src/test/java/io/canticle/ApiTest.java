package io.canticle;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@code api.txt} is what has been promised to users. Lines may be added to it, and never changed or removed. */
class ApiTest {
    private static final Path PROMISED = Path.of("api.txt");
    private static final Path FOUND = Path.of("target/api.txt");

    private final List<Class<?>> types = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS).importPackages("io.canticle").stream()
                    .<Class<?>>map(JavaClass::reflect)
                    .sorted(Comparator.comparing(Class::getName))
                    .toList();

    private static boolean isApi(Class<?> type) {
        return Modifier.isPublic(type.getModifiers())
                && !type.isAnnotationPresent(Internal.class)
                && !type.getPackage().isAnnotationPresent(Internal.class)
                && (type.getDeclaringClass() == null || isApi(type.getDeclaringClass()));
    }

    @Test
    void thePublicSurfaceIsTheOneThatWasPromised() throws IOException {
        Files.writeString(
                FOUND,
                surface().replaceAll("(?<!(class|interface|enum|record) )(?<![\\w.])([a-z0-9]+\\.)+(?=[A-Z])", ""));

        assertThat(FOUND)
                .as("if the change only adds, copy %s to %s", FOUND, PROMISED)
                .hasSameTextualContentAs(PROMISED);
    }

    @Test
    void nothingPromisedTakesOrGivesAnInternalType() {
        String surface = surface();

        assertThat(types)
                .filteredOn(type -> !isApi(type))
                .isNotEmpty()
                .noneMatch(type -> Pattern.compile(Pattern.quote(type.getName()) + "\\b")
                        .matcher(surface)
                        .find());
    }

    private String surface() {
        return types.stream().filter(ApiTest::isApi).map(ApiTest::describe).collect(Collectors.joining("\n"));
    }

    private static String describe(Class<?> type) {
        String supertypes = supertypes(type).map(name -> " : " + name).sorted().collect(Collectors.joining());
        return Stream.of(type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
                .<AccessibleObject>flatMap(Arrays::stream)
                .filter(member -> Modifier.isPublic(((Member) member).getModifiers())
                        && !((Member) member).isSynthetic()
                        && !member.isAnnotationPresent(Internal.class))
                .map(member -> "    " + signature(member).replace(type.getName() + ".", "") + "\n")
                .filter(line -> !line.matches("(?s).* (equals|hashCode|toString|values|valueOf)\\(.*")
                        || !(type.isEnum() || type.isRecord()))
                .sorted()
                .collect(Collectors.joining("", type.toGenericString() + supertypes + "\n", ""))
                .replace("public ", "");
    }

    /** What an internal superclass implements counts as the type's own. */
    private static Stream<String> supertypes(Class<?> type) {
        return Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                .filter(parent ->
                        !List.of(Object.class, Record.class, Enum.class).contains(parent))
                .flatMap(parent -> isApi(parent) ? Stream.of(parent.getName()) : supertypes(parent));
    }

    private static String signature(AccessibleObject member) {
        return switch (member) {
            case Field field -> field.toGenericString();
            case Method method -> method.toGenericString();
            default -> ((Constructor<?>) member).toGenericString();
        };
    }
}
