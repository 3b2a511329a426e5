#pragma once

#include "core/names.hpp"
#include "core/text.hpp"

#include <cmath>
#include <string>

namespace lanerng::io {

/// Builds a JSON object.
class Json {
public:
    /// `value` is JSON already: a whole number of any size, or a list.
    Json& raw(const std::string& key, const std::string& value) {
        text_ += (text_.empty() ? "\"" : ", \"") + key + "\": " + value;
        return *this;
    }
    Json& text(const std::string& key, const std::string& value) { return raw(key, quoted(value)); }
    Json& flag(const std::string& key, bool value) { return raw(key, value ? "true" : "false"); }
    Json& real(const std::string& key, double value) { return raw(key, number(value)); }

    [[nodiscard]] std::string str() const { return "{" + text_ + "}"; }

    static std::string quoted(const std::string& value) {
        std::string text = "\"";
        for (const char c : detail::as_utf8(value)) {
            if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ') {
                text += {'\\', 'u', '0', '0', "012345"[c >> 4], "0123456789abcdef"[c & 15]};
            } else {
                text += c;
            }
        }
        return text + '"';
    }

    /// null if it is not finite.
    static std::string number(double value) {
        return std::isfinite(value) ? detail::to_text(value) : "null";
    }

    template <class Items, class Show> static std::string list(const Items& items, Show show) {
        std::string text;
        for (const auto& item : items) {
            const std::string shown = show(item);
            text.append(text.empty() ? "" : ", ")
                .append(shown.starts_with('{') ? "\n  " : "")
                .append(shown);
        }
        return "[" + text + "]";
    }

private:
    std::string text_;
};

} // namespace lanerng::io
