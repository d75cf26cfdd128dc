// Clocks a bench under Verilator, built with `--prefix Vbench`, until it finishes or fails.
// Exit status: 0 it finished, 1 on $error, $fatal, $stop or a failed assertion, 3 if the simulator gave up.
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>

#include "Vbench.h"
#include "verilated.h"

namespace {
// Until the third rising edge the DUT's state is random, so its assertions do not count, except in initial blocks.
bool is_powering_up = false;
std::function<void()> settle_again = [] {};
}  // namespace

// `pppolar verify` has the model call this once its initial blocks have run.
void ppp_power_up(std::function<void()> settle) {
    is_powering_up = true;
    settle_again = settle;
    settle();
}

#ifdef VL_USER_FINISH
void vl_finish(const char* file, int line, const char*) {
    std::printf("%s:%d: $finish\n", file, line);
    Verilated::threadContextp()->gotFinish(true);
}

void vl_stop(const char* file, int line, const char*) {
    if (is_powering_up) return;
    std::printf("%%Error: %s:%d: the simulation stops here\n", file, line);
    Verilated::threadContextp()->gotError(true);
    Verilated::threadContextp()->gotFinish(true);
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    std::printf("\n%%Error: %s:%d: %s\n", file ? file : "", line, message);
    Verilated::runFlushCallbacks();
    std::fflush(nullptr);
    std::_Exit(3);
}
#endif

int main(int argc, char** argv) {
    const auto context = std::make_unique<VerilatedContext>();
    context->commandArgs(argc, argv);
    // $fatal then ends the run in order, which closes the waveform, instead of aborting.
    context->fatalOnError(false);
#if VM_TRACE
    context->traceEverOn(true);
#endif
    const auto bench = std::make_unique<Vbench>(context.get());
    // 500 ns, or 500 steps where a step is longer, so that under --timing the DUT's delays settle.
    uint64_t half_period = 500;
    for (int power = context->timeprecision(); power < -9; power++) half_period *= 10;

    bench->clk = 0;
    for (uint64_t edge = 0; !context->gotFinish(); edge++) {
        if (edge == 5) {
            is_powering_up = false;
            // An assertion that still fails, and whose inputs never change again, would otherwise be missed.
            settle_again();
        }
        bench->eval();
        const uint64_t next_edge = context->time() + half_period;
        while (bench->eventsPending() && bench->nextTimeSlot() < next_edge && !context->gotFinish()) {
            context->time(bench->nextTimeSlot());
            bench->eval();
        }
        context->time(next_edge);
        bench->clk = !bench->clk;
    }
    bench->final();
#if VM_COVERAGE
    context->coveragep()->write();
#endif
    return context->gotError() ? 1 : 0;
}
