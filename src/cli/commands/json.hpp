#pragma once

#include <nlohmann/json.hpp>

#include <string>

namespace lanerng::cli {

using Json = nlohmann::ordered_json;

/// With a line end. Bytes of a user's text that are not UTF-8 are replaced.
inline std::string text_of(const Json& json) {
    return json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace lanerng::cli
