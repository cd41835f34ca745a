// Tests of interned keys, text encodings, and replacing a file safely.
#include "base/intern.h"
#include "base/output.h"
#include "base/text.h"

#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

static void write_file(const char *path, const void *bytes, size_t size) {
    Output output;
    Error error;
    assert_true(output_begin(&output, path, &error));
    assert_true(output_commit(&output, bytes, size, &error));
}

static void keys_keep_their_numbers_as_the_table_grows(void **state) {
    (void)state;
    Intern table = {0};
    for (uint32_t round = 0; round < 2; round++)
        for (uint32_t i = 0; i < 50000; i++)
            assert_int_equal(intern_add(&table, (uint32_t[]){i * 7919, 0}, 4 + i % 5), i);
    uint32_t number = 0;
    assert_false(intern_find(&table, "", 0, &number));
    intern_free(&table);
}

static void text_that_is_not_utf8_is_read_as_windows_1252(void **state) {
    (void)state;
    static const char mixed[] = "\xC3\xA9 \xE9 \x80 \xC0\x80 \xF0\x9F\x99\x82 \xE2";
    Buffer text = {0};
    text_append_utf8(&text, mixed, sizeof mixed - 1);
    assert_string_equal(buffer_text(&text), "é é € À€ 🙂 â");
    buffer_free(&text);
}

// Whatever falls on the border between two reads: a CRLF, a continuation, a surrogate pair.
static void blocks_end_only_where_statements_do(void **state) {
    (void)state;
    static const uint16_t line[] = {'a', '\\', '\r', '\n', 0xD83D, 0xDE42, '\r', '\n', 'b', '\r'};
    static const char decoded[] = "a\\\r\n🙂\r\nb\r";
    enum { LINES = 120000 };
    for (size_t padding = 0; padding < 10; padding++) {
        Buffer file = {0}, block = {0};
        *BUFFER_PUSH(file, uint16_t) = 0xFEFF;
        for (size_t i = 0; i < padding; i++) *BUFFER_PUSH(file, uint16_t) = ' ';
        for (int i = 0; i < LINES; i++) buffer_append(&file, line, sizeof line);
        const char name[] = {'t', (char)('0' + padding), '\0'};
        write_file(name, file.data, file.size);

        TextReader reader;
        Error error;
        size_t total = 0, blocks = 0;
        assert_true(text_open(&reader, name, UINT32_MAX, &error));
        for (; text_read(&reader, &block, &error) && block.size; blocks++) {
            const char *text = block.data;
            assert_true(!blocks || text[0] == 'a' || text[0] == 'b');
            assert_null(strstr(text, "\xEF\xBF\xBD"));
            total += block.size;
        }
        assert_true(blocks > 2);
        assert_int_equal(total, padding + LINES * (sizeof decoded - 1) + 1);
        text_close(&reader);
        buffer_free(&file);
        buffer_free(&block);
    }
}

static void a_file_is_replaced_through_its_link_and_keeps_its_mode(void **state) {
    (void)state;
    write_file("new/folder/real", "one", 3);
    assert_int_equal(chmod("new/folder/real", 0640), 0);
    assert_int_equal(symlink("new/folder/real", "link"), 0);
    write_file("link", "three", 5);
    Output output;
    Error error;
    assert_true(output_begin(&output, "link", &error));
    output_discard(&output);
    struct stat status;
    assert_int_equal(stat("new/folder/real", &status), 0);
    assert_int_equal(status.st_size, 5);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static int flushes, flush_failure;
static off_t size_when_flushed;

// Stands in for the system's, to see when it is called.
int fsync(int fd) {
    struct stat status;
    flushes++;
    size_when_flushed = fstat(fd, &status) == 0 ? status.st_size : -1;
    errno = flush_failure;
    return flush_failure ? -1 : 0;
}

static void a_file_is_flushed_before_it_replaces_another(void **state) {
    (void)state;
    flushes = 0;
    write_file("flushed", "new", 3);
    assert_int_equal(flushes, 0);
    write_file("flushed", "second", 6);
    assert_int_equal(flushes, 1);
    assert_int_equal(size_when_flushed, 6);

    Output output;
    Error error;
    flush_failure = EIO;
    assert_true(output_begin(&output, "flushed", &error));
    assert_false(output_commit(&output, "lost", 4, &error));
    flush_failure = 0;
    struct stat status;
    assert_int_equal(stat("flushed", &status), 0);
    assert_int_equal(status.st_size, 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_keep_their_numbers_as_the_table_grows),
        cmocka_unit_test(text_that_is_not_utf8_is_read_as_windows_1252),
        cmocka_unit_test(blocks_end_only_where_statements_do),
        cmocka_unit_test(a_file_is_replaced_through_its_link_and_keeps_its_mode),
        cmocka_unit_test(a_file_is_flushed_before_it_replaces_another),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
