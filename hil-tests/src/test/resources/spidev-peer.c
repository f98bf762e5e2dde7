/*
 * Makes /dev/NAME behave as a spidev device, through CUSE. It knows the calls only from the kernel's own header.
 *
 * Settings are printed as "mode 0", "bits 8" and "speed 1000000". A message is printed as "x", then the bytes of each
 * chip-select period in hexadecimal; the answer is read from standard input as one line of hexadecimal.
 */
#define FUSE_USE_VERSION 31
#include <cuse_lowlevel.h>
#include <errno.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { MAX_TRANSFERS = 16, MAX_BYTES = 256 };

static void on_open(fuse_req_t request, struct fuse_file_info *file) {
    fuse_reply_open(request, file);
}

static void exchange(fuse_req_t request, const struct spi_ioc_transfer *transfers, size_t count, size_t total) {
    const uint8_t *sent = (const uint8_t *) (transfers + count);
    uint8_t answer[MAX_BYTES];
    printf("x ");
    for (size_t i = 0; i < count; i++) {
        for (size_t n = 0; n < transfers[i].len; n++) {
            printf("%02x", *sent++);
        }
        printf("%s", i + 1 == count ? "\n" : transfers[i].cs_change ? " " : "");
    }
    fflush(stdout);
    for (size_t n = 0; n < total; n++) {
        if (scanf("%2hhx", &answer[n]) != 1) {
            fuse_reply_err(request, EIO);
            return;
        }
    }
    fuse_reply_ioctl(request, total, answer, total);
}

static void on_message(fuse_req_t request, void *argument, size_t size, const void *in, size_t in_size) {
    const struct spi_ioc_transfer *transfers = in;
    size_t count = size / sizeof *transfers;
    struct iovec reads[MAX_TRANSFERS + 1] = {{argument, size}};
    struct iovec writes[MAX_TRANSFERS];
    size_t total = 0;
    /* On the last transfer, cs_change would leave the chip selected. */
    int wrong = count == 0 || count > MAX_TRANSFERS || size % sizeof *transfers || transfers[count - 1].cs_change;
    for (size_t i = 0; i < count && !wrong; i++) {
        const struct spi_ioc_transfer *each = &transfers[i];
        wrong = !each->tx_buf || !each->rx_buf || each->bits_per_word % 8 || each->speed_hz > 10000000
                || each->delay_usecs || each->tx_nbits || each->rx_nbits || each->word_delay_usecs;
        reads[i + 1] = (struct iovec){(void *) (uintptr_t) each->tx_buf, each->len};
        writes[i] = (struct iovec){(void *) (uintptr_t) each->rx_buf, each->len};
        total += each->len;
    }
    if (wrong || total > MAX_BYTES) {
        fuse_reply_err(request, EINVAL);
    } else if (in_size == size) {
        fuse_reply_ioctl_retry(request, reads, count + 1, writes, count);
    } else {
        exchange(request, transfers, count, total);
    }
}

static void on_ioctl(fuse_req_t request, int signed_command, void *argument, struct fuse_file_info *file,
                     unsigned flags, const void *in, size_t in_size, size_t out_size) {
    unsigned command = signed_command;
    struct iovec whole = {argument, _IOC_SIZE(command)};
    uint32_t value = 0;
    if (_IOC_TYPE(command) != SPI_IOC_MAGIC) {
        fuse_reply_err(request, ENOTTY);
    } else if (_IOC_DIR(command) == _IOC_READ) {
        if (out_size == 0) {
            fuse_reply_ioctl_retry(request, NULL, 0, &whole, 1);
        } else {
            value = command == SPI_IOC_RD_MAX_SPEED_HZ ? 10000000 : command == SPI_IOC_RD_BITS_PER_WORD ? 8 : 0;
            fuse_reply_ioctl(request, 0, &value, whole.iov_len);
        }
    } else if (in_size == 0) {
        fuse_reply_ioctl_retry(request, &whole, 1, NULL, 0);
    } else if (_IOC_NR(command) == _IOC_NR(SPI_IOC_MESSAGE(1))) {
        on_message(request, argument, whole.iov_len, in, in_size);
    } else {
        memcpy(&value, in, whole.iov_len < sizeof value ? whole.iov_len : sizeof value);
        printf("%s %u\n", command == SPI_IOC_WR_MODE ? "mode" : command == SPI_IOC_WR_BITS_PER_WORD ? "bits"
                : command == SPI_IOC_WR_MAX_SPEED_HZ ? "speed" : "other", value);
        fflush(stdout);
        fuse_reply_ioctl(request, 0, NULL, 0);
    }
}

int main(int argc, char **argv) {
    char name[64];
    if (argc != 2) {
        return 2;
    }
    snprintf(name, sizeof name, "DEVNAME=%s", argv[1]);
    const char *device[] = {name};
    char *options[] = {argv[0], "-f", "-s"};
    struct cuse_info info = {.dev_info_argc = 1, .dev_info_argv = device, .flags = CUSE_UNRESTRICTED_IOCTL};
    struct cuse_lowlevel_ops operations = {.open = on_open, .ioctl = on_ioctl};
    return cuse_lowlevel_main(3, options, &info, &operations, NULL);
}
