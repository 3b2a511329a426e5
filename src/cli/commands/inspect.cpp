#include "cli/flags/classic_engines.hpp"
#include "cli/flags/numbers.hpp"
#include "commands.hpp"
#include "io/lattice_plot.hpp"
#include "io/output_file.hpp"
#include "io/svg.hpp"
#include "json.hpp"
#include "text/record.hpp"

#include <lanerng/analysis/spectral.hpp>
#include <lanerng/analysis/streams.hpp>

#include <cmath>
#include <iomanip>
#include <iterator>
#include <ostream>
#include <regex>
#include <sstream>
#include <stdexcept>

namespace lanerng::cli {
namespace {

using analysis::Lcg;
using analysis::to_string;
using analysis::Wide;

/// Each finding goes both into the text and into the JSON.
struct Report {
    std::ostringstream text;
    Json json;

    std::ostream& line(const std::string& label) { return text << padded(label + ":", 21); }

    /// The JSON library has no numbers past 64 bits. So those are kept as strings of digits, which
    /// lose their quotation marks here.
    [[nodiscard]] std::string json_text() const {
        return std::regex_replace(text_of(json), std::regex(R"re("(\d+)")re"), "$1");
    }
};

Json whole(Wide number) { return to_string(number); }

std::string first_of(const std::vector<u64>& words, std::size_t most) {
    std::string list;
    for (std::size_t i = 0; i < std::min(most, words.size()); ++i) {
        list.append(i == 0 ? "" : ", ").append(to_string(words[i]));
    }
    return list + (words.size() > most ? ", ..." : "");
}

void add_period(Report& report, const Lcg& engine) {
    const analysis::Period period = analysis::period(engine);
    const auto [a, c, m] = engine.map();
    report.line("period") << to_string(period.length) << ", from state " << engine.state();
    if (period.tail != 0) {
        report.text << ", after " << period.tail << " steps that never recur";
    }
    report.text << '\n';
    report.line("full period") << (period.is_full ? "yes; " : "no; ") << period.reason << '\n';
    const std::vector<Wide> low_bits = analysis::low_bit_periods(engine);
    if (!low_bits.empty()) {
        report.line("low bits' periods");
        for (std::size_t i = 0; i < std::min<std::size_t>(low_bits.size(), 8); ++i) {
            report.text << (i == 0 ? "" : ", ") << to_string(low_bits[i]);
        }
        report.text << ", for the lowest 1, 2, ... bits\n";
    }
    const bool compatible = analysis::is_modulus_compatible(a, m);
    report.line("modulus-compatible") << (compatible ? "yes" : "no") << "; q = " << to_string(m / a)
                                      << ", r = " << to_string(m % a) << '\n';
    Json low_bit_periods = Json::array();
    std::ranges::transform(low_bits, std::back_inserter(low_bit_periods), whole);
    report.json.update({{"a", a},
                        {"c", c},
                        {"m", whole(m)},
                        {"state", engine.state()},
                        {"period", whole(period.length)},
                        {"tail", period.tail},
                        {"full_period", period.is_full},
                        {"reason", period.reason},
                        {"longest_period", whole(period.longest)},
                        {"low_bit_periods", low_bit_periods},
                        {"modulus_compatible", compatible},
                        {"q", whole(m / a)},
                        {"r", whole(m % a)}});
}

void add_spectral(Report& report, const std::vector<u64>& multipliers, u64 c, Wide m) {
    const auto show = [&](const auto&... cells) {
        const int widths[] = {9, 31, 13, 13, 7, 18, 18};
        const int* width = widths;
        ((report.text << std::setw(*width++) << cells), ...) << '\n';
    };
    report.text << '\n';
    show("dimension", "nu^2", "spacing", "m / nu", "merit", "planes, at most", "Marsaglia's bound");
    for (auto dimension = static_cast<unsigned>(multipliers.size() + 1); dimension <= 8;
         ++dimension) {
        const analysis::Spectral row = analysis::spectral_test(multipliers, c, m, dimension);
        report.text << std::setprecision(4);
        show(dimension, to_string(row.nu_squared), row.spacing,
             row.spacing * static_cast<double>(m), std::round(row.merit * 1000) / 1000,
             std::llround(row.planes), std::llround(row.marsaglia_bound));
        report.json["spectral"].push_back({{"dimension", row.dimension},
                                           {"nu_squared", whole(row.nu_squared)},
                                           {"spacing", row.spacing},
                                           {"merit", row.merit},
                                           {"planes", row.planes},
                                           {"marsaglia_bound", row.marsaglia_bound},
                                           {"normal", row.normal}});
    }
}

void add_streams(Report& report, const Lcg& engine, const Arguments& arguments) {
    if (!arguments.has("--spacing") || !arguments.has("--streams")) {
        throw std::invalid_argument("give --spacing and --streams together");
    }
    const analysis::Streams streams = analysis::analyse_streams(
        engine, parse_count("--spacing", arguments.get("--spacing").value_or("")),
        parse_count("--streams", arguments.get("--streams").value_or("")));
    const std::string pair = "streams 0 and " + to_string(streams.gap);
    std::vector<std::string> warnings;
    if (streams.mirrored) {
        warnings.push_back(pair + " are half the period apart: one is 1 - u of the other");
    } else if (std::abs(streams.correlation) > 0.01) {
        warnings.push_back(pair + " are correlated");
    }
    if (streams.overlap) {
        warnings.emplace_back("the streams overlap: together they need more than one period");
    }
    report.text << '\n';
    report.line("jump multiplier")
        << streams.jump.a << (engine.map().c == 0 ? "" : ", increment " + to_string(streams.jump.c))
        << '\n';
    report.line("stream seeds") << first_of(streams.seeds, 256) << '\n';
    report.line("most correlated")
        << pair << ", and any as far apart: " << streams.correlation << '\n';
    for (const std::string& warning : warnings) {
        report.line("WARNING") << warning << '\n';
    }
    report.json["streams"] = {{"jump_multiplier", streams.jump.a},
                              {"jump_increment", streams.jump.c},
                              {"seeds", streams.seeds},
                              {"most_correlated", {0, streams.gap}},
                              {"correlation", streams.correlation},
                              {"mirrored", streams.mirrored},
                              {"overlap", streams.overlap},
                              {"warnings", warnings}};
}

void add_multipliers(Report& report, Wide m, const Arguments& arguments) {
    const analysis::Multipliers found = analysis::full_period_multipliers(
        m, parse_count("--list", arguments.get("--list").value_or("20"), 1000000),
        arguments.has("--compatible"));
    report.line("multipliers") << found.count << " of full period";
    Json& json = report.json["multipliers"];
    json["count"] = found.count;
    if (found.compatible) {
        report.text << ", " << *found.compatible << " of them modulus-compatible";
        json["compatible"] = *found.compatible;
    }
    report.text << '\n';
    report.line("the smallest") << first_of(found.smallest, found.smallest.size()) << '\n';
    json["smallest"] = found.smallest;
}

void refuse_flags(const Arguments& arguments, const std::vector<std::string>& flags,
                  const std::string& reason) {
    for (const std::string& flag : flags) {
        if (arguments.has(flag)) {
            throw std::invalid_argument(std::string(flag).append(" ").append(reason));
        }
    }
}

/// Its two components combine into one recurrence modulo m1 m2, which its output follows closely.
void add_mrg32k3a(Report& report) {
    namespace mrg = detail::mrg;
    const Wide m = Wide{mrg::m1} * mrg::m2;
    const u64 inverse = classic::AffineMap{mrg::m1 % mrg::m2, 0, mrg::m2}.repeated(mrg::m2 - 2).a;
    const auto joined = [&](u64 first, u64 second) {
        return first + mrg::m1 * classic::multiply_add(second + mrg::m2 - first % mrg::m2, inverse,
                                                       0, mrg::m2);
    };
    const std::string period = detail::to_decimal(detail::EngineTraits<Mrg32k3a>::lengths().root);
    report.line("generator") << "mrg32k3a, as one recurrence of order 3 modulo " << to_string(m)
                             << '\n';
    report.line("period") << period << " steps, from any state\n";
    report.line("full period") << "yes; both components have theirs\n";
    report.json.update({{"period", period}, {"full_period", true}});
    add_spectral(
        report,
        {joined(0, mrg::a21), joined(mrg::a12, 0), joined(mrg::m1 - mrg::a13, mrg::m2 - mrg::a23)},
        0, m);
}

classic::AffineMap read_map(const Arguments& arguments) {
    if (const auto name = arguments.get("--engine")) {
        refuse_flags(arguments, {"--a", "--c", "--m"}, "cannot go with --engine");
        choose("--engine, for inspect,", *name,
               {"mrg32k3a", "mrg32k3a-53", "lehmer", "randu", "imsl", "simscript", "lehmer-1951",
                "spreadsheet", "java"});
        return lcg_preset(*name)
            .value_or(Lcg(Lehmer::default_multiplier, 0, Lehmer::modulus))
            .map();
    }
    const auto modulus = arguments.get("--m");
    if (!modulus) {
        throw std::invalid_argument("inspect needs --a A --m M, or --engine NAME");
    }
    return {parse_count("--a", arguments.get("--a").value_or("0")),
            parse_count("--c", arguments.get("--c").value_or("0")),
            parse_wide("--m", *modulus, classic::two_to_the_64)};
}

int inspect(const Arguments& arguments) {
    const classic::AffineMap map = read_map(arguments);
    const std::vector<std::string> for_one_lcg = {"--c", "--state", "--spacing", "--streams",
                                                  "--plot"};
    Report report;
    if (arguments.get("--engine").value_or("").starts_with("mrg32k3a")) {
        refuse_flags(arguments, for_one_lcg, "is for congruential generators");
        refuse_flags(arguments, {"--list", "--compatible"}, "is for congruential generators");
        add_mrg32k3a(report);
    } else if (!arguments.has("--a") && !arguments.has("--engine")) {
        refuse_flags(arguments, for_one_lcg, "needs --a");
        add_multipliers(report, map.m, arguments);
    } else {
        const Lcg engine(map.a, map.c, map.m,
                         parse_count("--state", arguments.get("--state").value_or("1")));
        const std::string formula = "x = " + to_string(map.a) + " x" +
                                    (map.c == 0 ? "" : " + " + to_string(map.c)) + " mod " +
                                    to_string(map.m);
        report.line("generator") << formula << '\n';
        add_period(report, engine);
        if (arguments.has("--list") || arguments.has("--compatible")) {
            add_multipliers(report, map.m, arguments);
        }
        add_spectral(report, {map.a}, map.c, map.m);
        if (arguments.has("--spacing") || arguments.has("--streams")) {
            add_streams(report, engine, arguments);
        }
        if (const auto path = arguments.get("--plot")) {
            OutputFile file(svg_path(*path));
            file.write(plot_lattice(formula, engine));
            file.commit();
        }
    }
    print(arguments.has("--json") ? report.json_text() : report.text.str());
    return 0;
}

} // namespace

Command inspect_command() {
    return {"inspect",
            "Find a congruential generator's period and lattice",
            {{"--a", "A", "The multiplier of x = a x + c mod m"},
             {"--c", "C", "The increment [0]"},
             {"--m", "M", "The modulus, up to 2^64; 2^31-1 and 10^8+1 are understood"},
             {"--engine", "NAME", "A named generator, in place of those three"},
             {"--state", "X", "Where the period and the streams start [1]"},
             {"--spacing", "J", "Judge streams that start J steps apart"},
             {"--streams", "N", "How many of them, up to 65536"},
             {"--list", "N", "List the N smallest full-period multipliers of a prime M"},
             {"--compatible", "", "List only those that suit Schrage's method"},
             {"--plot", "FILE.svg", "Draw the lattice of pairs, and the planes of triples"},
             {"--json", "", "Print JSON"}},
            R"(Examples:
  lanerng inspect --a 48271 --m 2^31-1
  lanerng inspect --engine randu --plot randu.svg
  lanerng inspect --engine lehmer --spacing 8367782 --streams 256
  lanerng inspect --m 401 --list 10)",
            inspect};
}

} // namespace lanerng::cli
