package io.canticle.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Random adds and removes from inside tasks, against a model of plain lists. */
class EditsInsideTasksTest {
    private static final int CONTROLLERS = 3;
    private static final int SLOTS = 4;

    @Property(seed = "1")
    void nothingIsSkippedOrRepeated(@ForAll long seed) {
        World world = new World(new Random(seed));
        while (world.tick < 60) {
            world.edit();
            world.tick++;
            List<Task> expected = world.due();
            world.ran.clear();
            world.removedBeforeRunning.clear();
            world.bench.tick();
            expected.removeAll(world.removedBeforeRunning);
            assertThat(world.ran).isEqualTo(expected);
            assertThat(world.bench.scheduler.failures()).isZero();
        }
    }

    private static final class World {
        final Bench bench = new Bench();
        final List<List<Task>> tables = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        final List<Task> ran = new ArrayList<>();
        final List<Task> removedBeforeRunning = new ArrayList<>();
        final Random random;
        long tick;

        World(Random random) {
            this.random = random;
        }

        void edit() {
            for (int edits = random.nextInt(3); edits > 0; edits--) {
                int controller = random.nextInt(CONTROLLERS);
                List<Task> table = tables.get(controller);
                if (table.isEmpty() || random.nextInt(5) < 3) {
                    Task task = new Task(this, tick + 1, random.nextInt(4));
                    assertThat(bench.scheduler.addTask(controller, task, task.interval))
                            .isEqualTo(table.size() < SLOTS);
                    if (table.size() < SLOTS) {
                        table.add(task);
                    }
                } else {
                    Task task = table.remove(random.nextInt(table.size()));
                    assertThat(bench.scheduler.removeTask(controller, task)).isTrue();
                    if (!ran.contains(task)) {
                        removedBeforeRunning.add(task);
                    }
                }
            }
        }

        List<Task> due() {
            List<Task> due = new ArrayList<>();
            for (int slot = 0; slot < SLOTS; slot++) {
                for (List<Task> table : tables) {
                    if (slot < table.size() && table.get(slot).isDue(tick)) {
                        due.add(table.get(slot));
                    }
                }
            }
            return due;
        }
    }

    private static final class Task implements Runnable {
        final World world;
        final long firstTick;
        final int interval;

        Task(World world, long firstTick, int interval) {
            this.world = world;
            this.firstTick = firstTick;
            this.interval = interval;
        }

        boolean isDue(long tick) {
            return interval == 0 ? tick == firstTick : (tick - firstTick) % interval == 0;
        }

        @Override
        public void run() {
            world.ran.add(this);
            world.edit();
        }
    }
}
