// What the words of a heading or a label mean. Whole words count, in any case: "CumProb" and
// "cum_prob" are both the words "cum" and "prob". In a table, these words may raise a question
// about which column is which, but they never answer one.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lanerng::io {

/// The runs of letters, in lower case.
std::vector<std::string> words_of(std::string_view text);

bool names_values(std::string_view heading);
/// Of a density. A "frequency" is as often its axis, and so is only among the weights.
bool names_heights(std::string_view heading);
bool names_weights(std::string_view heading);
bool names_running_totals(std::string_view heading);

/// Such as "id", or pandas' "Unnamed: 0".
bool names_row_names(std::string_view heading);

/// Whether it has a word such as "total" or "sum".
bool mentions_total(std::string_view label);

/// Whether it says only that, as "Total" and "Grand total:" do.
bool names_total(std::string_view label);

/// Such as "Mean" or "Std. dev."
bool names_statistic(std::string_view label);

bool names_date(std::string_view label);

/// Whether it has a word that belongs in a title and not in a heading, such as "table" or "of".
bool is_prose(std::string_view text);

} // namespace lanerng::io
