// Writes the Fortran module's method for each distribution of the registry. Fortran 2008 has no
// dummy argument of any rank, so a method is a generic over every rank and kind.
//   write_methods BINDINGS_FILE PROCEDURES_FILE
#include <lanerng/detail/registry.hpp>
#include <lanerng/lanerng.h>

#include <algorithm>
#include <fstream>
#include <iostream>

namespace {

using lanerng::detail::DistributionInfo;

constexpr int highest_rank = 15;

std::string shape_of(int rank) {
    std::string text;
    for (int i = 0; i < rank; ++i) {
        text += i == 0 ? "(:" : ",:";
    }
    return rank == 0 ? "" : text + ")";
}

/// A method's arguments after the buffer: their names, their declarations, and the calls that make
/// a `request` of them.
struct Arguments {
    std::string names;
    std::string declarations;
    std::string calls;

    explicit Arguments(const DistributionInfo& info) {
        const auto add = [&](const std::string& name, int rank, bool is_required) {
            names += name + ", ";
            declarations += "    class(*), intent(in)" +
                            std::string(is_required ? "" : ", optional") + " :: " + name +
                            shape_of(rank) + "\n";
        };
        for (const auto& parameter : info.parameters) {
            add(parameter.name, 0, parameter.is_required);
            calls += "    call set(wanted, '" + std::string(parameter.name) + "', " +
                     parameter.name + ")\n";
        }
        for (const char* array : info.arrays) {
            const int rank = lanerng::detail::rank_of_array(array);
            add(array, rank, array == info.arrays[0]);
            calls += "    call append" + std::to_string(rank) + "(wanted, " + array + ")\n";
        }
    }
};

/// Each kind of value, and its lanerng_type.
constexpr std::pair<const char*, lanerng_type> kinds[] = {{"real64", LANERNG_DOUBLE},
                                                          {"real32", LANERNG_FLOAT},
                                                          {"int64", LANERNG_INT64},
                                                          {"int32", LANERNG_INT32}};

std::string type_of(const std::string& kind) {
    return (kind.starts_with("real") ? "real(" : "integer(") + kind + ")";
}

/// What the methods call, to get the address of an array of that kind, or of a scalar.
void write_filler(const std::string& kind, lanerng_type type, bool is_array, std::ostream& out) {
    out << "  subroutine " << (is_array ? "fill_" : "draw_") << kind
        << "(self, wanted, x, count, stat)\n"
           "    class(generator), intent(inout) :: self\n"
           "    type(request), intent(inout) :: wanted\n    "
        << type_of(kind) << ", intent(inout), target :: x" << (is_array ? "(*)" : "")
        << "\n    integer(c_size_t), intent(in) :: count\n"
           "    integer, intent(out), optional :: stat\n"
           "    call fill_from(self%handle, wanted, "
        << type << ", c_loc(x), count, stat)\n  end subroutine\n";
}

void write(const DistributionInfo& info, std::ostream& bindings, std::ostream& procedures) {
    std::string method = info.name;
    std::ranges::replace(method, '-', '_');
    const Arguments arguments(info);
    const std::string ask = "ask_" + method;
    procedures << "  subroutine " << ask << "(" << arguments.names << "wanted)\n"
               << arguments.declarations
               << "    type(request), intent(out) :: wanted\n    call start(wanted, '" << info.name
               << "', " << info.arrays.size() << ")\n"
               << arguments.calls << "  end subroutine\n";
    const bool is_real = lanerng::detail::is_real(info.usual_type);
    for (const std::string kind : {is_real ? "real64" : "int64", is_real ? "real32" : "int32"}) {
        for (int rank = info.has_vectors ? 1 : 0; rank <= highest_rank; ++rank) {
            const std::string name =
                (method + "_").append(kind).append("_").append(std::to_string(rank));
            bindings << "    procedure, private, non_overridable :: " << name
                     << "\n    generic :: " << method << " => " << name << "\n";
            procedures << "  subroutine " << name << "(self, x, " << arguments.names << "stat)\n"
                       << "    class(generator), intent(inout) :: self\n    " << type_of(kind)
                       << ", intent(inout) :: x" << shape_of(rank) << "\n"
                       << arguments.declarations
                       << "    integer, intent(out), optional :: stat\n    type(request) :: "
                          "wanted\n    call "
                       << ask << "(" << arguments.names << "wanted)\n    call "
                       << (rank == 0 ? "draw_" : "fill_") << kind
                       << (rank == 0 ? "(self, wanted, x, 1_c_size_t, stat)"
                                     : "(self, wanted, x, size(x, kind=c_size_t), stat)")
                       << "\n  end subroutine\n";
        }
    }
}

} // namespace

int main(int argc, char** argv) try {
    std::ofstream bindings(argc == 3 ? argv[1] : "");
    std::ofstream procedures(argc == 3 ? argv[2] : "");
    for (const auto& [kind, type] : kinds) {
        write_filler(kind, type, true, procedures);
        write_filler(kind, type, false, procedures);
    }
    for (const DistributionInfo& info : lanerng::detail::all_distributions()) {
        write(info, bindings, procedures);
    }
    return bindings.flush() && procedures.flush() ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
