// A qemu-user plugin that prints how many instructions a program ran.
// Debian ships no header for plugins, so the few declarations stand here.
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct block;
size_t qemu_plugin_tb_n_insns(const struct block *);
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int, void *);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t, void (*)(uint64_t, struct block *));
void qemu_plugin_register_atexit_cb(uint64_t, void (*)(uint64_t, void *), void *);

int qemu_plugin_version = 1;
static uint64_t total;

static void executed(unsigned cpu, void *length) { __atomic_add_fetch(&total, (uintptr_t)length, __ATOMIC_RELAXED); }

static void translated(uint64_t id, struct block *b) {
	qemu_plugin_register_vcpu_tb_exec_cb(b, executed, 0, (void *)qemu_plugin_tb_n_insns(b));
}

static void report(uint64_t id, void *unused) { fprintf(stderr, "instructions %lu\n", total); }

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
	qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
	qemu_plugin_register_atexit_cb(id, report, NULL);
	return 0;
}
