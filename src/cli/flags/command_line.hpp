// Commands as plain data. Only command_line.cpp sees CLI11, which is slow to compile.
#pragma once

#include "io/output_file.hpp"
#include "text/text.hpp"

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lanerng::cli {

using namespace io;
using detail::list_of;
using detail::split_list;

struct Option {
    std::string names; ///< "-n,--count", or a word with no dashes for a positional argument.
    std::string value; ///< What help calls the value. Empty for a switch.
    std::string help;
    std::string group = "Options"; ///< Empty hides it from help.
};

/// What was typed, under each option's last name.
class Arguments {
public:
    void set(std::string name, std::string value) { values_[std::move(name)] = std::move(value); }
    void erase(const std::string& name) { values_.erase(name); }

    [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
    [[nodiscard]] std::optional<std::string> get(std::string_view name) const;

    /// Throws std::invalid_argument if more than one of these was given.
    void allow_one_of(const std::vector<std::string>& names) const;

private:
    std::map<std::string, std::string, std::less<>> values_;
};

struct Command {
    std::string name;
    std::string summary;
    std::vector<Option> options;
    std::string footer;
    /// Returns the exit status. std::invalid_argument becomes status 2, and other exceptions 1.
    std::function<int(const Arguments&)> run;
    /// The help on a word that was typed beside --help, or "" if there is none on it.
    std::function<std::string(const std::string&)> help_on{};
    /// What to say about a flag that the command does not have, or "".
    std::function<std::string(const std::string& flag, const Arguments&)> advice_on{};
};

/// Parses the words after the first, and runs. Any failure is one line on standard error.
int run_command_line(const std::string& program, const std::vector<Command>& commands,
                     const std::vector<std::string>& words);

/// Each prints one line on standard error.
void note(std::string message);
void warn(const std::string& message);

/// Writes to standard output, and throws if that fails.
void print(std::string_view text);

/// With spaces after it, at least one, up to that width.
std::string padded(std::string text, std::size_t width);

/// The place of `given` among `names`. Throws std::invalid_argument, listing them.
std::size_t choose(std::string_view subject, std::string_view given,
                   const std::vector<std::string>& names);

} // namespace lanerng::cli
