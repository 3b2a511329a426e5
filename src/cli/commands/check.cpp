#include "cli/flags/distribution.hpp"
#include "cli/flags/formats.hpp"
#include "commands.hpp"
#include "io/input_file.hpp"
#include "io/output_file.hpp"
#include "io/sample_plot.hpp"
#include "io/sample_reader.hpp"
#include "io/svg.hpp"
#include "json.hpp"
#include "progress.hpp"
#include "source.hpp"

#include <cctype>
#include <iomanip>
#include <sstream>

namespace lanerng::cli {
namespace {

constexpr std::size_t most_plotted = 100000;

OutputType raw_type(const Arguments& arguments, const AnyDistribution& distribution) {
    const auto name = arguments.get("--dtype");
    return name ? parse_type("--dtype", *name) : distribution.usual_type();
}

/// --format, or else the first bytes, or else the name.
Format sniff_format(const Arguments& arguments, const std::string& path, const std::string& start) {
    if (arguments.has("--format")) {
        return read_format(arguments, path, Format::csv);
    }
    if (start.starts_with("\x93NUMPY") || path.ends_with(".npy")) {
        return Format::npy;
    }
    const auto is_control = [](unsigned char c) {
        return c < ' ' && std::isspace(c) == 0 && c != 0x1a;
    };
    const bool reads_as_text = std::ranges::none_of(detail::as_ascii(start), is_control) &&
                               start.find("\0\0", 0, 2) == std::string::npos;
    const bool is_archive =
        start.starts_with("PK\x03\x04") || start.starts_with("\xd0\xcf\x11\xe0");
    return path.ends_with(".raw") || path.ends_with(".bin") ||
                   (!reads_as_text && !is_archive && !path.ends_with(".csv"))
               ? Format::raw
               : Format::csv;
}

std::unique_ptr<SampleReader> open_file(const Arguments& arguments, const std::string& path,
                                        const AnyDistribution& distribution) {
    for (const Option& option : start_options()) {
        if (arguments.has(option.names)) {
            throw std::invalid_argument("give a FILE, or " + option.names + " and -n, not both");
        }
    }
    arguments.allow_one_of({"FILE", "--count"});
    const auto file = std::make_shared<InputFile>(path);
    const auto ahead = std::make_shared<std::string>(file->read_up_to(4096));
    const Format format = sniff_format(arguments, path, *ahead);
    const ByteSource source = [file, ahead](std::size_t most) {
        const std::string bytes = ahead->substr(0, most);
        ahead->erase(0, most);
        return bytes + file->read_up_to(most - bytes.size());
    };
    arguments.allow_one_of({"--column", "--values"});
    if (is_text(format)) {
        const BareCommas commas =
            is_real(distribution.usual_type()) ? BareCommas::decimals : BareCommas::columns;
        return read_csv(file->name(), source, read_layout_flags(arguments, commas),
                        arguments.get("--column").value_or(arguments.get("--values").value_or("")));
    }
    for (const char* flag : {"--column", "--values"}) {
        if (arguments.has(flag)) {
            throw std::invalid_argument(flag + (" is for CSV, and " + file->name() + " is not"));
        }
    }
    return format == Format::npy
               ? read_npy(file->name(), source)
               : read_raw(file->name(), source, raw_type(arguments, distribution));
}

std::unique_ptr<SampleReader> open_engine(const Arguments& arguments,
                                          const AnyDistribution& distribution) {
    const auto count = arguments.get("--count");
    if (!count) {
        throw std::invalid_argument(
            "check needs a FILE (- for standard input), or --engine NAME -n COUNT");
    }
    const Extent extent{parse_count("-n", *count, u64{1} << 59), std::nullopt};
    const OutputType type =
        read_type(arguments, distribution.name(), distribution.usual_type(), false);
    const Start start = read_start(arguments);
    const auto source = std::make_shared<Source>(start, distribution.sampled(type), FillOptions{});
    source->check(extent);
    announce_seed(start);
    return read_raw(
        "the engine",
        [source, size = size_of(type), left = extent.rows](std::size_t most) mutable {
            std::string bytes(std::min<u64>(most / size, left) * size, '\0');
            left -= source->next(bytes.data(), bytes.size() / size);
            return bytes;
        },
        type);
}

std::string verdict(const analysis::TestResult& test) {
    return !test.p_value ? "skipped" : test.rejects ? "FAIL" : "pass";
}

std::string as_text(const analysis::SampleReport& report, const analysis::Law& law,
                    const std::string& name) {
    std::ostringstream text;
    const auto moment = [&](const char* what, double seen, double due) {
        text << padded(what, 10) << std::setprecision(8) << seen;
        (std::isfinite(due) ? text << "; " << due << " is due" : text) << '\n';
    };
    text << padded("values", 10) << report.count << '\n';
    moment("mean", report.mean, law.mean);
    moment("variance", report.variance, law.variance);
    text << "\ntest                    statistic    p-value  verdict\n";
    for (const analysis::TestResult& test : report.tests) {
        text << padded(test.name, 20) << std::setprecision(7) << std::setw(13) << test.statistic
             << std::setprecision(3) << std::setw(11);
        (test.p_value ? text << *test.p_value : text << "")
            << "  " << padded(verdict(test), 9) << test.detail << '\n';
    }
    text << std::setprecision(1) << "\nA test fails below p = " << report.level << ".\n"
         << (report.rejected ? "REJECTED: these are not independent draws from that "
                             : "Accepted: no evidence against independent draws from that ")
         << name << " distribution.\n";
    return text.str();
}

/// Under each key, what was read from a text file.
using Readings = std::map<std::string, std::optional<Reading>>;

Json as_json(const Reading& reading) {
    Json json{{"file", reading.file}, {"rows", reading.rows}, {"columns", Json::array()}};
    for (const Reading::Taken& taken : reading.columns) {
        json["columns"].push_back(
            {{"column", taken.column + 1}, {"heading", taken.heading}, {"role", taken.role}});
    }
    if (reading.column_count != reading.columns.size()) {
        json["more_columns"] = reading.column_count - reading.columns.size();
    }
    json["passed_over"] = reading.passed_over;
    return json;
}

/// A number that is not finite becomes null.
std::string as_json(const analysis::SampleReport& report, const analysis::Law& law,
                    const Readings& readings) {
    Json json{{"count", report.count},
              {"mean", report.mean},
              {"variance", report.variance},
              {"expected_mean", law.mean},
              {"expected_variance", law.variance},
              {"level", report.level},
              {"rejected", report.rejected}};
    for (const analysis::TestResult& test : report.tests) {
        json["tests"].push_back({{"name", test.name},
                                 {"statistic", test.statistic},
                                 {"p_value", test.p_value.value_or(NAN)},
                                 {"verdict", test.rejects ? "fail" : verdict(test)},
                                 {"detail", test.detail}});
    }
    for (const auto& [key, reading] : readings) {
        if (reading) {
            json[key] = as_json(*reading);
        }
    }
    return text_of(json);
}

/// With two files, --values is the table's and --column the sample's. The flags of the header and
/// the first line are the sample's alone.
std::pair<Arguments, Arguments> for_sample_and_table(const Arguments& arguments) {
    std::pair parts{arguments, arguments};
    if (arguments.has("FILE")) {
        for (const char* flag : {"--header", "--no-header", "--first-line"}) {
            parts.second.erase(flag);
        }
        (arguments.has("--table") ? parts.first : parts.second).erase("--values");
    }
    return parts;
}

int check(const Arguments& arguments) {
    const auto path = arguments.get("FILE");
    if (path && !arguments.has("--against")) {
        throw std::invalid_argument(
            "check needs --against DIST, such as --against normal --mean 0");
    }
    const auto [for_sample, for_table] = for_sample_and_table(arguments);
    const AnyDistribution distribution =
        read_distribution(arguments.get("--against").value_or("uniform"), for_table,
                          {"--decimal", "--comments", "--no-comments", "--totals", "--no-totals"});
    const analysis::Law law = detail::law_of(distribution.request(distribution.usual_type()));
    std::optional<OutputFile> plot;
    if (const auto plot_path = arguments.get("--plot")) {
        plot.emplace(svg_path(*plot_path));
    }
    const auto reader =
        path ? open_file(for_sample, *path, distribution) : open_engine(arguments, distribution);

    analysis::SampleTest test(law, reader->significant_bits());
    std::vector<double> plotted;
    {
        Progress progress(0, true);
        u64 done = 0;
        for (std::vector<detail::Extended> values; reader->next(values);
             progress.update(done += values.size())) {
            for (const detail::Extended value : values) {
                test.add_extended(value);
                if (plotted.size() < most_plotted) {
                    plotted.push_back(value.high);
                }
            }
        }
    }
    const analysis::SampleReport report = test.report();
    if (plot) {
        const std::string subject = path.value_or(engine_name(arguments));
        plot->write(
            plot_sample(subject + " against " + distribution.name() +
                            (report.count > most_plotted ? ": the first 100,000 values" : ""),
                        plotted, law));
        plot->commit();
    }
    const Readings readings = {{"sample", reader->reading()},
                               {"table", distribution.table.reading}};
    for (const auto& [key, reading] : readings) {
        if (reading) {
            note(reading->summary());
        }
    }
    print(arguments.has("--json") ? as_json(report, law, readings)
                                  : as_text(report, law, distribution.name()));
    return report.rejected ? 3 : 0;
}

} // namespace

Command check_command() {
    std::vector<Option> options = {
        {"FILE", "PATH", "A .npy, raw or CSV file; - is standard input"},
        {"--against", "DIST",
         "The distribution, with its flags as for generate [uniform, for an engine]"},
        {"-n,--count", "COUNT", "With no FILE: test this many values from an engine"},
        {"--format", "NAME", "npy, raw, csv or tsv [from the file itself]"},
        {"--dtype", "TYPE", "Of raw values: f64, f32, i64, i32, u64 or u32 [as generate writes]"},
        {"--values", "COLUMNS", "The columns of a CSV to test: headings, or numbers from 1 [all]"},
        {"--column", "COLUMNS", "The same; use it beside --table, which takes --values for itself"},
        {"--plot", "FILE.svg", "Draw a histogram and a Q-Q plot"},
        {"--json", "", "Print JSON"},
    };
    for (const auto& more : {layout_options("Options"), start_options(), distribution_options()}) {
        for (const Option& option : more) {
            if (std::ranges::count(options, option.names, &Option::names) == 0) {
                options.push_back(option);
            }
        }
    }
    return {"check",
            "Test a sample against a distribution",
            options,
            R"(Examples:
  lanerng check --engine xoshiro-32 -n 1e6 --seed 1 --against gamma --shape 2.5
  lanerng check --engine randu -n 1e5 --seed 1
  lanerng check waits.csv --against exponential --rate 3 --plot waits.svg

Exit status: 0 if the sample is accepted, 3 if it is rejected, 2 for bad arguments or input.)",
            check,
            nullptr,
            [](const std::string& flag, const Arguments& arguments) {
                return advice_on_flag(arguments.get("--against").value_or(""), flag);
            }};
}

} // namespace lanerng::cli
