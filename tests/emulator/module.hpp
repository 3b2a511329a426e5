// A module of PTX: its words, its variables, and where its functions start.
#pragma once

#include "program.hpp"

#include <string_view>

namespace emulator {

class Tokens {
public:
    explicit Tokens(const std::string& text);

    u64 at = 0;

    [[nodiscard]] bool ended() const { return at >= all_.size(); }
    [[nodiscard]] const std::string& peek() const { return all_.at(at); }
    const std::string& next() { return all_.at(at++); }

    /// Passes the next token if it is that one.
    bool take(std::string_view token) {
        const bool is_next = !ended() && peek() == token;
        at += is_next ? 1 : 0;
        return is_next;
    }

    /// A whole number, or the bits of a real that is written with 0f or 0d.
    u64 number();

private:
    std::vector<std::string> all_;
};

/// A variable, as in `.align 8 .b8 name[24]`, which follows the name of its space.
struct Declaration {
    std::string name;
    u64 element = 1;
    u64 size = 1;
    u64 alignment = 1;

    explicit Declaration(Tokens& in);

    /// Gives it the next place in a space of which so many bytes are used.
    u64 place_in(u64& used) const {
        const u64 offset = (used + alignment - 1) / alignment * alignment;
        used = offset + size;
        return offset;
    }
};

struct Module {
    /// Allocates and initialises the global variables.
    explicit Module(const std::string& text);

    /// Compiles the kernel, the first time. Throws std::runtime_error for PTX that it cannot read.
    const Program& kernel(const std::string& name);

    Tokens tokens;
    int architecture = 0;
    std::map<std::string, u64> globals;   ///< Their addresses.
    std::map<std::string, u64> functions; ///< Their places among the tokens.
    std::map<std::string, Declaration> shared;

private:
    void read_global();
    void skip_function();

    std::map<std::string, Program> programs_;
};

} // namespace emulator
