// Clocks the bench under Verilator with bits of registers or memories stuck. The configuration file makes them public.
//   +list                              prints each one's scope, name and bits
//   +stuck=SCOPE:NAME:BIT:VALUE        holds that bit; it can be given many times
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <sstream>
#include <string>
#include <vector>

#include "Vbench.h"
#include "verilated.h"
#include "verilated_syms.h"

// Verilator's own routine, which brings all combinational logic in line with the state.
class Vbench___024root;
void Vbench___024root___eval_settle(Vbench___024root*);

namespace {
size_t row_bits(const VerilatedVar& variable) { return variable.packed().elements(); }

size_t bits(const VerilatedVar& variable) { return row_bits(variable) * variable.totalSize() / variable.entSize(); }

struct Stuck {
    unsigned char* byte = nullptr;
    unsigned char mask = 0, value = 0;

    bool holds() const { return (*byte & mask) == value; }
};

Stuck find(VerilatedContext& context, const char* argument) {
    std::istringstream fields{argument};
    std::string scope, name, bit, value;
    for (std::string* field : {&scope, &name, &bit, &value}) std::getline(fields, *field, ':');
    const VerilatedVar& variable = *context.scopeFind(scope.c_str())->varFind(name.c_str());
    const size_t row = std::stoul(bit) / row_bits(variable), column = std::stoul(bit) % row_bits(variable);
    const auto mask = static_cast<unsigned char>(1 << column % 8);
    // This takes the machine to be little-endian.
    unsigned char* byte = static_cast<unsigned char*>(variable.datap()) + row * variable.entSize() + column / 8;
    return {byte, mask, static_cast<unsigned char>(value == "1" ? mask : 0)};
}
}  // namespace

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    context.fatalOnError(false);
    Vbench bench{&context};
    bench.clk = 0;
    bench.eval();

    if (*context.commandArgsPlusMatch("list")) {
        for (const auto& scope : *context.scopeNameMap()) {
            if (!scope.second->varsp()) continue;
            for (const auto& named : *scope.second->varsp()) {
                if (!named.second.isParam()) std::printf("STATE %s %s %zu\n", scope.first, named.first, bits(named.second));
            }
        }
        return 0;
    }

    std::vector<Stuck> stuck;
    for (int at = 1; at < argc; at++) {
        if (std::strncmp(argv[at], "+stuck=", 7) == 0) stuck.push_back(find(context, argv[at] + 7));
    }
    const auto all_hold = [&] { return std::all_of(stuck.begin(), stuck.end(), [](const Stuck& bit) { return bit.holds(); }); };
    while (!context.gotFinish()) {
        if (!all_hold()) {
            for (const Stuck& bit : stuck) *bit.byte = (*bit.byte & ~bit.mask) | bit.value;
            Vbench___024root___eval_settle(bench.rootp);
            if (!all_hold()) {
                std::puts("a bit does not hold: its variable is no register");
                return 2;
            }
        }
        context.timeInc(1);
        bench.clk = !bench.clk;
        bench.eval();
    }
    bench.final();
    return 0;
}
