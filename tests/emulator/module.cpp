#include "module.hpp"

#include <algorithm>

namespace emulator {
namespace {

/// A double colon, as in ld.shared::cta, is part of a word. A single one ends a label.
bool is_in_word(const std::string& text, u64 i) {
    return std::isalnum(static_cast<unsigned char>(text[i])) != 0 ||
           std::string_view("_$%.").find(text[i]) != std::string_view::npos ||
           (text[i] == ':' && (text[i + 1] == ':' || text[i - 1] == ':'));
}

} // namespace

Tokens::Tokens(const std::string& text) {
    for (u64 i = 0; i < text.size();) {
        u64 end = i;
        while (end < text.size() && is_in_word(text, end)) {
            ++end;
        }
        const std::string word = text.substr(i, std::max<u64>(end - i, 1));
        if (text.compare(i, 2, "//") == 0 || word == ".loc" || word == ".file" ||
            word == ".pragma") {
            i = std::min(text.find('\n', i), text.size());
            continue;
        }
        if (std::isspace(static_cast<unsigned char>(word[0])) == 0) {
            all_.push_back(word);
        }
        i += word.size();
    }
}

u64 Tokens::number() {
    const bool is_negative = take("-");
    const std::string& text = next();
    const bool is_real = text.size() > 2 && std::strchr("fFdD", text[1]) != nullptr;
    const u64 value =
        is_real ? std::stoull(text.substr(2), nullptr, 16) : std::stoull(text, nullptr, 0);
    return is_negative ? -value : value;
}

Declaration::Declaration(Tokens& in) {
    while (in.peek()[0] == '.') {
        const std::string& word = in.next();
        if (word == ".align") {
            alignment = std::max(alignment, in.number());
        } else if (std::isdigit(word.back()) != 0) {
            element = std::stoul(word.substr(2)) / 8;
        }
    }
    name = in.next();
    size = element;
    alignment = std::max(alignment, element);
    if (in.take("[")) {
        size *= in.peek() == "]" ? 0 : in.number();
        in.next();
    }
}

Module::Module(const std::string& text) : tokens(text) {
    while (!tokens.ended()) {
        const std::string& word = tokens.next();
        if (word == ".target") {
            architecture = std::stoi(tokens.next().substr(3));
        } else if (word == ".global" || word == ".const") {
            read_global();
        } else if (word == ".shared") {
            const Declaration variable(tokens);
            shared.emplace(variable.name, variable);
        } else if (word == ".entry" || word == ".func") {
            skip_function();
        }
    }
}

/// As on a GPU, a variable with no initialiser holds zeros.
void Module::read_global() {
    const Declaration variable(tokens);
    const u64 address = memory.allocate(std::max<u64>(variable.size, 1), Kind::device);
    globals[variable.name] = address;
    char* to = memory.bytes_at(address, 1);
    std::memset(to, 0, variable.size);
    while (!tokens.take(";")) {
        if (!tokens.take("=") && !tokens.take("{") && !tokens.take(",") && !tokens.take("}")) {
            const u64 value = tokens.number();
            std::memcpy(to, &value, variable.element);
            to += variable.element;
        }
    }
}

void Module::skip_function() {
    const u64 start = tokens.at;
    if (tokens.take("(")) {
        while (tokens.next() != ")") {
        }
    }
    const std::string& name = tokens.next();
    while (tokens.peek() != "{" && tokens.peek() != ";") {
        tokens.next();
    }
    if (tokens.next() == ";") {
        return;
    }
    functions[name] = start;
    for (int depth = 1; depth > 0;) {
        const std::string& word = tokens.next();
        depth += word == "{" ? 1 : word == "}" ? -1 : 0;
    }
}

} // namespace emulator
