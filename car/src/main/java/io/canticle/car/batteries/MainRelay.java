package io.canticle.car.batteries;

/** What is known of the battery's main relay, from the BMS's reports and the requests that it was sent. */
final class MainRelay {
    private final long listenNs;
    private boolean listening;
    private long listeningSinceNs;
    private boolean reported;
    private boolean reportedOpen;
    private boolean closeRequested;
    private boolean openRequested;

    /**
     * If the BMS is not heard within {@code listenNs} of the start, the relay may still be closed from before a reboot.
     */
    MainRelay(long listenNs) {
        this.listenNs = listenNs;
    }

    void onReport(boolean open, boolean fullyClosed) {
        reported = true;
        reportedOpen = open;
        // A report of an open relay may be older than the request to close it.
        closeRequested &= !(fullyClosed || (open && openRequested));
    }

    void onRequest(boolean close) {
        closeRequested |= close;
        openRequested = !close;
    }

    /** Whether the relay may be closed, and so should be asked to open. A stopping board cannot wait for a report. */
    boolean mayBeClosed(long nowNs, boolean stopping) {
        if (!listening) {
            listening = true;
            listeningSinceNs = nowNs;
        }
        return reported ? !reportedOpen || closeRequested : stopping || nowNs - listeningSinceNs >= listenNs;
    }
}
