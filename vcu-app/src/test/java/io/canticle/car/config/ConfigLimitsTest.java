package io.canticle.car.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigLimitsTest {
    private static final String BOARD = "version = 1\nbuses.a.port = 'sim'\n";

    private static BoardConfig read(String more) {
        return new BoardConfig(ConfigText.generated("x.toml", BOARD + more), false);
    }

    @ParameterizedTest
    @ValueSource(strings = {"[", "{a=", "[']',", "[\"\\\"]\",", "[\"\"\"]\"\"\"\",", "[}"})
    void deepNestingIsRefusedWithItsLine(String level) {
        assertThatThrownBy(() -> read("x = " + level.repeat(5000)))
                .hasMessageStartingWith("x.toml:3: this is not valid TOML");
    }

    @Test
    void nestingIsLimitedEvenWhereEveryBracketIsClosed() {
        assertThatThrownBy(() -> read("x = " + "[".repeat(16) + "]".repeat(16)))
                .hasMessageStartingWith("x.toml:3: unknown table or key");
        assertThatThrownBy(() -> read("x = " + "[".repeat(18) + "]".repeat(18)))
                .hasMessageStartingWith("x.toml:3: this is not valid TOML");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'X'", "\"\\\"X\"", "'''\nX'''", "\"\"\"\n\"X\"\"\"", "'[' # X"})
    void bracketsInStringsAndCommentsDoNotCount(String value) {
        assertThat(read("board.name = " + value.replace("X", "[".repeat(40))).name)
                .contains("[");
    }

    @Test
    void aBoardHasNoMoreModulesThanARollCallHasEndpoints() {
        String most = IntStream.range(0, 254)
                .mapToObj(i -> "modules.m" + i + ".kind = 'dbc'\n")
                .collect(Collectors.joining());
        assertThat(read(most).modules).hasSize(254);
        assertThatThrownBy(() -> read(most + "[modules.last]"))
                .hasMessage("x.toml:257: modules.last: a board has 254 modules at most");
    }

    @Test
    void theTablesOfAllBusesTogetherAreLimited() {
        String two = "board.tasks_per_bus = 50000\nbuses.b.port = 'sim'\n";
        assertThat(read(two).buses).hasSize(2);
        assertThatThrownBy(() -> read(two + "buses.c.port = 'sim'"))
                .hasMessageContaining("x.toml:3: ", "100,000 tasks");
    }

    @Test
    void oneFileUnderManyNamesCountsEachTime() {
        String half = " ".repeat(16 << 20);
        ConfigText text = ConfigText.recorded("x.toml", BOARD, Map.of("a", half, "./a", half, "b", " "));
        assertThat(List.of(text.read("a"), text.read("./a"), text.read("a"))).allMatch(half::equals);
        assertThatThrownBy(() -> text.read("b")).hasMessageContaining("32 MB in all");
    }

    @ParameterizedTest
    @ValueSource(strings = {"C:\\Users\\me", "C:\\users", "a\\u00(E", "a\\dbc", "C:\\examples", "\uD83D\uDE97\\d"})
    void aBrokenEscapeIsRefusedWithAHintOnPaths(String text) {
        assertThatThrownBy(() -> read("board.name = \"" + text + "\""))
                .hasMessageMatching("x.toml:3: .*; put a path with backslashes in single quotes");
    }

    @Test
    void anotherMistakeBesideABackslashGetsNoHintOnPaths() {
        assertThatThrownBy(() -> read("board.name = 'a\\b' c"))
                .hasMessageStartingWith("x.toml:3: this is not valid TOML")
                .hasMessageNotContaining("single quotes");
    }

    @ParameterizedTest
    @ValueSource(strings = {"x = { \"\\E\" = 1 }", "[\"\\E\"]", "[[\"\\E\"]]", " { [\"`\\E]\\E]]`!"})
    void aBrokenEscapeInAKeyIsRefusedWithItsLine(String line) {
        assertThatThrownBy(() -> read(line)).hasMessageStartingWith("x.toml:3: this is not valid TOML");
    }

    @Test
    void aDecimalCommaIsNamed() {
        assertThatThrownBy(() -> read("board.tick = '2,5 ms'"))
                .hasMessageStartingWith("x.toml:3: board.tick: \"2,5 ms\" has a comma; write decimals with a point");
    }
}
