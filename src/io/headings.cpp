#include "headings.hpp"

#include <algorithm>

namespace lanerng::io {
namespace {

using Words = std::initializer_list<std::string_view>;

bool is_among(std::string_view word, Words words) { return std::ranges::count(words, word) != 0; }

bool has_word(std::string_view text, Words words) {
    return std::ranges::any_of(words_of(text), [&](auto& word) { return is_among(word, words); });
}

bool has_word_starting(std::string_view text, Words starts) {
    return std::ranges::any_of(words_of(text), [&](const std::string& word) {
        return std::ranges::any_of(starts, [&](auto start) { return word.starts_with(start); });
    });
}

bool has_only(std::string_view text, Words words) {
    const std::vector<std::string> found = words_of(text);
    return !found.empty() &&
           std::ranges::all_of(found, [&](auto& word) { return is_among(word, words); });
}

const Words total_words = {"total", "totals", "subtotal", "sum",    "summe",  "gesamt",
                           "somme", "suma",   "summa",    "totale", "totaal", "gesamtergebnis"};

} // namespace

std::vector<std::string> words_of(std::string_view text) {
    std::vector<std::string> words;
    bool was_letter = false;
    bool was_small = false;
    for (const char c : text) {
        const bool is_capital = c >= 'A' && c <= 'Z';
        const bool is_small = (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80;
        if ((is_capital && (was_small || !was_letter)) || (is_small && !was_letter)) {
            words.emplace_back();
        }
        was_letter = is_capital || is_small;
        was_small = is_small;
        if (was_letter) {
            words.back() += is_capital ? static_cast<char>(c - 'A' + 'a') : c;
        }
    }
    return words;
}

bool names_values(std::string_view heading) { return has_word_starting(heading, {"value"}); }

bool names_heights(std::string_view heading) {
    return has_word_starting(heading, {"weight", "prob", "pdf", "pmf", "dens"});
}

bool names_weights(std::string_view heading) {
    return names_heights(heading) || has_word_starting(heading, {"freq"}) ||
           has_word(heading, {"count", "counts"});
}

bool names_running_totals(std::string_view heading) {
    return has_word_starting(heading, {"cum", "kum", "acum", "accum", "cdf", "ecdf", "running"});
}

bool names_row_names(std::string_view heading) {
    return has_only(heading, {"id", "idx", "index", "row", "rowname", "names", "unnamed"});
}

bool mentions_total(std::string_view label) { return has_word(label, total_words); }

bool names_total(std::string_view label) {
    const std::vector<std::string> words = words_of(label);
    return mentions_total(label) && std::ranges::all_of(words, [](auto& word) {
               return word == "grand" || is_among(word, total_words);
           });
}

bool names_statistic(std::string_view label) {
    return has_only(label, {"mean", "average", "avg", "median", "min", "minimum", "max", "maximum",
                            "sd", "std", "stdev", "stddev", "dev", "standard", "deviation", "var",
                            "variance", "count", "mittelwert"});
}

bool names_date(std::string_view label) { return has_word(label, {"year", "date"}); }

bool is_prose(std::string_view text) {
    return has_word(text, {"table", "data", "distribution", "list", "of", "the", "for", "from"});
}

} // namespace lanerng::io
