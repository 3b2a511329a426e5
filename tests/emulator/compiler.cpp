// Turns a kernel of PTX, and the functions that it calls, into a Program.
#include "instructions.hpp"
#include "module.hpp"

#include <set>
#include <unordered_map>
#include <utility>

namespace emulator {
namespace {

using Scope = std::unordered_map<std::string, Operand>;

struct Function {
    Scope formals;
    std::vector<Slot> results;
    std::vector<Slot> parameters;
    u32 entry = 0; ///< The register that holds where it starts.
    u32 back = 0;  ///< The register that holds where it returns to.
    u64 body = 0;  ///< Its place among the tokens.
};

Operand constant(u64 value) { return {reg::zero, value}; }

Operand special_register(const std::string& name) {
    static const std::map<std::string, u32> all{{"_", reg::sink},
                                                {"%tid", reg::tid},
                                                {"%ntid", reg::ntid},
                                                {"%ctaid", reg::ctaid},
                                                {"%nctaid", reg::nctaid},
                                                {"%laneid", reg::laneid},
                                                {"%gridid", reg::gridid},
                                                {"%lanemask_lt", reg::lanemask_lt},
                                                {"%lanemask_le", reg::lanemask_le},
                                                {"%lanemask_gt", reg::lanemask_gt},
                                                {"%lanemask_ge", reg::lanemask_ge}};
    const u64 dot = name.find('.');
    const auto found = all.find(name.substr(0, dot));
    if (found == all.end()) {
        throw std::runtime_error("unknown name " + name);
    }
    return {found->second + (dot == std::string::npos ? 0 : name.back() - 'x')};
}

class Compiler {
public:
    explicit Compiler(Module& module) : module_(module), in_(module.tokens) {}

    /// The program starts by jumping to its end, where it sets each function's entry register.
    Program compile(const std::string& name) {
        program_.parameters = signature(name).parameters;
        emit("bra", {{}});
        std::vector<std::pair<u32, u64>> entries;
        while (entries.size() < called_.size()) {
            const Function& f = functions_.at(called_[entries.size()]);
            entries.emplace_back(f.entry, program_.ops.size());
            compile_body(f, entries.size() == 1 ? "exit" : "bra");
        }
        program_.ops[0].operands[0].constant = program_.ops.size();
        for (const auto& [entry, place] : entries) {
            emit("mov.u64", {{entry}, constant(place)});
        }
        emit("bra", {constant(1)});
        program_.frame_size = program_.frame_size / 16 * 16 + 16;
        return program_;
    }

private:
    Op& emit(const std::string& name, const std::vector<Operand>& operands, u32 results = 1) {
        static auto& names = *new std::set<std::string>;
        Op& op = program_.ops.emplace_back();
        if (operands.size() >= op.operands.size()) {
            throw std::runtime_error("too many operands for " + name);
        }
        op.name = &*names.insert(name).first;
        op.count = static_cast<u32>(operands.size());
        std::ranges::copy(operands, op.operands.begin());
        decode(Name(name), op, results);
        return op;
    }

    std::vector<Slot> read_formals(Function& f) {
        std::vector<Slot> slots;
        if (in_.take("(")) {
            for (; in_.take(".param"); in_.take(",")) {
                const Declaration formal(in_);
                slots.push_back({formal.place_in(program_.frame_size), formal.size});
                f.formals[formal.name] = constant(slots.back().offset);
            }
            in_.next();
        }
        return slots;
    }

    /// Also notes that the function's body is to be compiled.
    const Function& signature(const std::string& name) {
        if (functions_.contains(name)) {
            return functions_[name];
        }
        if (!module_.functions.contains(name)) {
            throw std::runtime_error("no code for " + name);
        }
        Function& f = functions_[name];
        const u64 resume = std::exchange(in_.at, module_.functions[name]);
        f.results = read_formals(f);
        in_.next();
        f.parameters = read_formals(f);
        while (in_.peek() != "{") {
            if (in_.next() == ".maxntid") {
                for (program_.most_threads = in_.number(); in_.take(",");) {
                    program_.most_threads *= in_.number();
                }
            }
        }
        f.entry = program_.registers++;
        f.back = program_.registers++;
        f.body = std::exchange(in_.at, resume);
        called_.push_back(name);
        return f;
    }

    Operand symbol(const std::string& name) {
        for (u64 i = scopes_.size(); i-- > 0;) {
            if (const auto found = scopes_[i].find(name); found != scopes_[i].end()) {
                return found->second;
            }
        }
        if (const auto found = module_.globals.find(name); found != module_.globals.end()) {
            return constant(found->second);
        }
        if (const auto found = module_.shared.find(name); found != module_.shared.end()) {
            if (found->second.size == 0) {
                throw std::runtime_error("dynamic shared memory is not emulated");
            }
            if (!shared_.contains(name)) {
                shared_[name] = found->second.place_in(program_.shared_size);
            }
            return constant(shared_[name]);
        }
        return name == "WARP_SZ" ? constant(warp_size) : special_register(name);
    }

    /// A predicate is a register's low bit, so adding 1 negates it.
    Operand operand() {
        const bool is_negated = in_.take("!");
        Operand x = std::isdigit(in_.peek()[0]) != 0 || in_.peek() == "-" ? constant(in_.number())
                                                                          : symbol(in_.next());
        x.constant += (is_negated ? 1 : 0) + (in_.take("+") ? in_.number() : 0);
        return x;
    }

    void declare_registers() {
        while (in_.peek()[0] == '.') {
            in_.next();
        }
        do {
            const std::string& name = in_.next();
            if (!in_.take("<")) {
                scopes_.back()[name] = {program_.registers++};
                continue;
            }
            for (u64 i = 0, count = in_.number(); i < count; ++i) {
                scopes_.back()[name + std::to_string(i)] = {program_.registers++};
            }
            in_.next();
        } while (in_.take(","));
    }

    /// The places in the frame of a call's results or arguments.
    std::vector<u64> read_actuals() {
        std::vector<u64> offsets;
        if (in_.take("(")) {
            for (; !in_.take(")"); in_.take(",")) {
                offsets.push_back(symbol(in_.next()).constant);
            }
        }
        in_.take(",");
        return offsets;
    }

    void emit_copy(u64 to, u64 from, u64 size) {
        Op& copy = emit("mov.b8", {constant(to), constant(from), constant(size)});
        copy.run = [](Thread& t, const Op& op) {
            std::memcpy(&t.frame[t[op.operands[0]]], &t.frame[t[op.operands[1]]],
                        t[op.operands[2]]);
        };
    }

    void call() {
        const std::vector<u64> results = read_actuals();
        const Function& f = signature(in_.next());
        in_.take(",");
        const std::vector<u64> arguments = read_actuals();
        for (u64 i = 0; i < arguments.size(); ++i) {
            emit_copy(f.parameters[i].offset, arguments[i], f.parameters[i].size);
        }
        emit("mov.u64", {{f.back}, constant(program_.ops.size() + 2)});
        emit("bra", {{f.entry}});
        for (u64 i = 0; i < results.size(); ++i) {
            emit_copy(results[i], f.results[i].offset, f.results[i].size);
        }
    }

    void instruction(const std::string& name) {
        std::vector<Operand> operands;
        u32 results = 0;
        for (int depth = 0; in_.peek() != ";";) {
            if (in_.take("{") || in_.take("[")) {
                ++depth;
            } else if (in_.take("}") || in_.take("]")) {
                --depth;
            } else if (in_.take(",")) {
                results = results == 0 && depth == 0 ? static_cast<u32>(operands.size()) : results;
            } else if (!in_.take("|")) {
                operands.push_back(operand());
            }
        }
        emit(name, operands, results);
    }

    /// `leave` is the instruction that returns from the function.
    void statement(const Function& f, const std::string& leave) {
        const std::string& word = in_.next();
        if (word == "{") {
            scopes_.emplace_back();
        } else if (word == "}") {
            scopes_.pop_back();
        } else if (word == ";") {
            return;
        } else if (in_.take(":")) {
            labels_[word] = program_.ops.size();
        } else if (word == ".reg") {
            declare_registers();
        } else if (word[0] == '.') {
            const Declaration variable(in_);
            scopes_.back()[variable.name] = constant(
                variable.place_in(word == ".shared" ? program_.shared_size : program_.frame_size));
        } else if (word.starts_with("bra")) {
            branches_.emplace_back(program_.ops.size(), in_.next());
            emit("bra", {{}});
        } else if (word.starts_with("call")) {
            call();
        } else if (word.starts_with("ret")) {
            emit(leave, {{f.back}});
        } else {
            instruction(word);
        }
    }

    void compile_body(const Function& f, const std::string& leave) {
        scopes_ = {f.formals};
        in_.at = f.body;
        do {
            const u64 first = program_.ops.size();
            const bool is_guarded = in_.take("@");
            const bool is_negated = in_.take("!");
            const u32 guard = is_guarded ? symbol(in_.next()).reg : reg::zero;
            statement(f, leave);
            for (u64 i = first; is_guarded && i < program_.ops.size(); ++i) {
                program_.ops[i].guard = guard;
                program_.ops[i].skip_if = is_negated ? 1 : 0;
            }
        } while (scopes_.size() > 1);
        emit(leave, {{f.back}});
        for (const auto& [place, label] : std::exchange(branches_, {})) {
            program_.ops[place].operands[0].constant = labels_.at(label);
        }
        labels_.clear();
    }

    Module& module_;
    Tokens& in_;
    Program program_;
    std::map<std::string, Function> functions_;
    std::vector<std::string> called_; ///< The kernel, and then the functions in the order met.
    std::map<std::string, u64> shared_;

    // Of the function that is being compiled.
    std::vector<Scope> scopes_;
    std::map<std::string, u64> labels_;
    std::vector<std::pair<u64, std::string>> branches_;
};

} // namespace

const Program& Module::kernel(const std::string& name) {
    if (!programs_.contains(name)) {
        programs_.emplace(name, Compiler(*this).compile(name));
    }
    return programs_.at(name);
}

} // namespace emulator
