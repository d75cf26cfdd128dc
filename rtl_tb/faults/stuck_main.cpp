// Clocks the bench under Verilator with one bit of a register or memory stuck. The configuration file makes them public.
//   +list                              prints each one's scope, name and bits
//   +stuck=SCOPE:NAME:BIT:VALUE        holds that bit
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <sstream>
#include <string>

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

    const std::string argument = context.commandArgsPlusMatch("stuck=");
    const Stuck stuck = argument.empty() ? Stuck{} : find(context, argument.c_str() + std::strlen("+stuck="));
    while (!context.gotFinish()) {
        if (stuck.byte && (*stuck.byte & stuck.mask) != stuck.value) {
            *stuck.byte ^= stuck.mask;
            Vbench___024root___eval_settle(bench.rootp);
            if ((*stuck.byte & stuck.mask) != stuck.value) {
                std::puts("the bit does not hold: the variable is no register");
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
