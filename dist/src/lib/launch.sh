# shellcheck shell=sh
# How the JVM is started, for the installed launcher and the checkout's. Both set jdk, classpath and cache first.

# start CACHE_OPTION ARGUMENT...
start() {
    cache_option=$1
    shift
    main=io.canticle.vcu.cli.Main
    [ "${1:-}" != bench ] || main=io.canticle.benchmarks.Bench
    # Under the C locale, which services get, the JVM could not open a file whose name is not ASCII.
    [ "$(locale charmap 2>/dev/null)" != ANSI_X3.4-1968 ] || export LC_ALL=C.UTF-8
    set -f
    # The serial collector has no threads of its own and the cheapest barriers. The heap is touched at start-up, and
    # the performance counters' file is off, so that neither a page fault nor the disk can hold up a tick.
    # No machine code goes into the cache or is taken from it: it may use instructions that the next processor lacks.
    # The flags for native access and unsafe memory are for the native calls, and the libraries' direct use of memory.
    # shellcheck disable=SC2086
    exec "${jdk:?}/bin/java" "$(compiler "$@")" -XX:+UseSerialGC -Xms32m -Xmn16m -Xmx512m -XX:+AlwaysPreTouch \
        -XX:-UsePerfData "$cache_option" -Xlog:aot=off --sun-misc-unsafe-memory-access=allow \
        -XX:+UnlockDiagnosticVMOptions -XX:-AOTAdapterCaching -XX:-AOTStubCaching \
        --enable-native-access=ALL-UNNAMED --add-opens java.base/jdk.internal.misc=ALL-UNNAMED \
        ${CANTICLE_JAVA_OPTS:-} -cp "${classpath:?}" "$main" "$@"
}

# In real time only the quick compiler runs: it never speculates, so a branch taken for the first time, such as a
# fault, does not drop the loop back into the interpreter. Virtual time wants throughput.
compiler() {
    case " $* " in
        " check "* | " decode "* | " test "* | " replay "* | " bench"*" sync "* | " bench"*" bounds "* | \
            *" --virtual-time "*)
            echo -XX:+TieredCompilation ;;
        *) echo -XX:TieredStopAtLevel=1 ;;
    esac
}

# A short simulated run fills the JDK's ahead-of-time cache with classes that are already parsed and linked.
# Without it the program only starts more slowly.
# The run is in real time, to load what a real start loads. On a busy machine it trips and ends with status 1, but
# its cache is as good. So the cache is kept if the JVM accepts it, whatever became of the run.
fill_cache() {
    rm -f "${cache:?}" "$cache.new"
    (
        unset NOTIFY_SOCKET
        (start "-XX:AOTCacheOutput=$cache.new" run --duration 100ms --priority 0) || true
        CANTICLE_JAVA_OPTS="${CANTICLE_JAVA_OPTS:-} -XX:AOTMode=on"
        start "-XX:AOTCache=$cache.new" --version
    ) </dev/null && mv "$cache.new" "$cache"
    rm -f "$cache.new" "$cache.new.config"
}

# The cache was filled under the quick compiler, and slows the other one down.
launch() {
    if [ -f "${cache:?}" ] && [ "$(compiler "$@")" = -XX:TieredStopAtLevel=1 ]; then
        start "-XX:AOTCache=$cache" "$@"
    fi
    start -XX:AOTMode=auto "$@"
}
