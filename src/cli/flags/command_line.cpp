#include "command_line.hpp"

#include "io/output_file.hpp"
#include "text/text.hpp"

#include <lanerng/version.hpp>

#include <CLI/CLI.hpp>
#include <utf8.h>

#include <algorithm>
#include <exception>
#include <iostream>
#include <stdexcept>

namespace lanerng::cli {
namespace {

/// From release 2.5, CLI11 would reflow a footer, and so spoil the tables in ours.
class PlainFooters : public CLI::Formatter {
public:
    std::string make_footer(const CLI::App* /*app*/) const override { return ""; }

    std::string make_help(const CLI::App* app, std::string name,
                          CLI::AppFormatMode mode) const override {
        std::string text = Formatter::make_help(app, std::move(name), mode);
        text.erase(text.find_last_not_of('\n') + 1);
        return text + (app->get_footer().empty() ? "\n" : "\n\n" + app->get_footer() + "\n");
    }
};

void add_command(CLI::App& app, const Command& command) {
    CLI::App* parser = app.add_subcommand(command.name, command.summary);
    parser->footer(command.footer);
    for (const Option& option : command.options) {
        CLI::Option* added = option.value.empty()
                                 ? parser->add_flag(option.names)->disable_flag_override()
                                 : parser->add_option(option.names)->type_name(option.value);
        added->description(option.help)->group(option.group);
        added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
}

/// No file that a command writes may replace another that it names, except a state that moves on.
void require_different_files(const Arguments& arguments) {
    const std::string written[] = {"--output", "--save-state", "--plot"};
    for (const std::string& flag : written) {
        const auto path = arguments.get(flag);
        if (!path || os::is_stream(*path)) {
            continue;
        }
        for (const std::string other :
             {"--save-state", "--load-state", "--table", "--saved", "FILE"}) {
            const auto its = arguments.get(other);
            if (its && !(flag == "--save-state" && other.ends_with("-state")) &&
                os::is_same_name(os::resolve(*its), os::resolve(*path))) {
                throw std::invalid_argument((flag == "--output" ? "-o" : flag) + " and " + other +
                                            " name the same file");
            }
        }
    }
}

Arguments read_arguments(const CLI::App& parser, const Command& command) {
    Arguments arguments;
    for (const Option& option : command.options) {
        const std::string name = option.names.substr(option.names.rfind(',') + 1);
        const std::vector<std::string>& values = parser.get_option(name)->results();
        if (values.size() > 1) {
            throw std::invalid_argument(name + " is given more than once");
        }
        if (!values.empty()) {
            arguments.set(name, values[0]);
        }
    }
    if (const std::vector<std::string> extra = parser.remaining(); !extra.empty()) {
        const std::string flag = extra[0].substr(0, extra[0].find('='));
        const std::string advice = command.advice_on ? command.advice_on(flag, arguments) : "";
        throw std::invalid_argument(command.name + " does not take " + detail::in_quotes(extra[0]) +
                                    "; " +
                                    (advice.empty() ? "see " + command.name + " --help" : advice));
    }
    require_different_files(arguments);
    return arguments;
}

/// Prints the help on the first typed word that has its own, if any has.
bool print_help_on_word(const Command& command, const std::vector<std::string>& words) {
    for (const std::string& word : words) {
        if (const std::string help = command.help_on ? command.help_on(word) : ""; !help.empty()) {
            std::cout << help;
            return true;
        }
    }
    return false;
}

int parse_and_run(const std::string& program, const std::vector<Command>& commands,
                  const std::vector<std::string>& words) {
    CLI::App app("Random variates in bulk, with the same bits on every machine", program);
    app.formatter(std::make_shared<PlainFooters>());
    app.set_version_flag("--version", program + " " + version);
    app.allow_extras()->require_subcommand(0, 1);
    app.footer("Example:\n  " + program + " generate normal -n 1e8 --seed 42 -o normal.npy\n\n" +
               "Each command has its own --help.");
    std::vector<std::string> names;
    for (const Command& command : commands) {
        add_command(app, command);
        names.push_back(command.name);
    }
    try {
        std::vector<std::string> reversed(words.rbegin(), words.rend() - 1);
        app.parse(reversed);
    } catch (const CLI::Success& request) {
        for (const Command& command : commands) {
            if (request.get_name() == "CallForHelp" && app.got_subcommand(command.name) &&
                print_help_on_word(command, {words.begin() + 1, words.end()})) {
                return 0;
            }
        }
        return app.exit(request);
    } catch (const CLI::ParseError& error) {
        throw std::invalid_argument(error.what());
    }
    if (!app.remaining().empty()) {
        choose("the command", app.remaining()[0], names);
    }
    for (const Command& command : commands) {
        if (app.got_subcommand(command.name)) {
            return command.run(read_arguments(*app.get_subcommand(command.name), command));
        }
    }
    std::cerr << app.help();
    return 2;
}

int fail(int status, std::string message) {
    note(std::move(message));
    return status;
}

} // namespace

std::optional<std::string> Arguments::get(std::string_view name) const {
    const auto found = values_.find(name);
    return found == values_.end() ? std::nullopt : std::optional(found->second);
}

void Arguments::allow_one_of(const std::vector<std::string>& names) const {
    std::vector<std::string> given = names;
    std::erase_if(given, [&](const std::string& name) { return !has(name); });
    if (given.size() > 1) {
        throw std::invalid_argument("give only one of " + list_of(given, "and"));
    }
}

int run_command_line(const std::string& program, const std::vector<Command>& commands,
                     const std::vector<std::string>& words) {
    os::handle_signals(remove_temporaries);
    try {
        return parse_and_run(program, commands, words);
    } catch (const ClosedPipe&) {
        return 141; // What a shell shows for a program that SIGPIPE ended.
    } catch (const std::invalid_argument& error) {
        return fail(2, error.what());
    } catch (const std::bad_alloc&) {
        return fail(1, "out of memory");
    } catch (const std::exception& error) {
        return fail(1, error.what());
    }
}

void note(std::string message) {
    std::ranges::replace_if(
        message, [](unsigned char c) { return c < ' '; }, '?');
    std::cerr << "lanerng: " + utf8::replace_invalid(message) + "\n";
}

void warn(const std::string& message) { note("warning: " + message); }

void print(std::string_view text) { OutputFile("-").write(text); }

std::string padded(std::string text, std::size_t width) {
    text.resize(std::max(width, text.size() + 1), ' ');
    return text;
}

std::size_t choose(std::string_view subject, std::string_view given,
                   const std::vector<std::string>& names) {
    const auto found = std::ranges::find(names, given);
    if (found == names.end()) {
        throw std::invalid_argument(std::string(subject) + " must be " + list_of(names) + ", got " +
                                    detail::in_quotes(given));
    }
    return static_cast<std::size_t>(found - names.begin());
}

} // namespace lanerng::cli
