// Writes the Fortran module's method for each distribution of the registry. Fortran 2008 has no
// dummy argument of any rank, so a method is a generic over every rank and kind. It is also generic
// over the kinds of its array parameters, because gfortran 12 passes a component such as t%w
// wrongly to a class(*) array.
//   write_methods BINDINGS_FILE PROCEDURES_FILE
#include <lanerng/detail/registry.hpp>
#include <lanerng/lanerng.h>

#include <algorithm>
#include <exception>
#include <fstream>
#include <iostream>
#include <iterator>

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

/// Each kind of value, and its lanerng_type.
constexpr std::pair<const char*, lanerng_type> kinds[] = {{"real64", LANERNG_DOUBLE},
                                                          {"real32", LANERNG_FLOAT},
                                                          {"int64", LANERNG_INT64},
                                                          {"int32", LANERNG_INT32}};

std::string type_of(const std::string& kind) {
    return (kind.starts_with("real") ? "real(" : "integer(") + kind + ")";
}

/// Its method takes a lanerng_density, and not the arrays that make one.
bool is_density(const DistributionInfo& info) { return info.name == std::string_view("density"); }

/// A method's arguments after the buffer: their names, their declarations, and the calls that make
/// a `request` of them.
struct Arguments {
    std::string names;
    std::string declarations;
    std::string calls;
    std::string notes; ///< For a short call, the lines that gather plain numbers.

    template <class... Parts> void add_call(const Parts&... parts) {
        calls += "    ";
        (calls.append(parts), ...);
        calls += '\n';
    }

    /// The digits of `variant`, in base 4, choose the kinds of the arrays.
    Arguments(const DistributionInfo& info, std::size_t variant) {
        if (is_density(info)) {
            declare("type(lanerng_density)", "table", 0, true);
            add_call("call lend_density(wanted, table)");
            return;
        }
        add_call("call start_request(wanted, '", info.name, "', ",
                 std::to_string(info.arrays.size()), ")");
        for (const auto& parameter : info.parameters) {
            const std::string name = parameter.name;
            declare("class(*)", name, 0, parameter.is_required);
            add_call("call set(wanted, '", name, "', ", name, ")");
            notes += parameter.is_required ? "    " : "    if (present(" + name + ")) ";
            notes += parameter.replaces != nullptr
                         ? "found = -1\n"
                         : "call note(" + name + ", " +
                               std::to_string(&parameter - info.parameters.data()) +
                               ", numbers, found)\n";
            if (const char* const other = parameter.replaces) {
                add_call("if (present(", name, ") .and. present(", other,
                         ")) call refuse_both(wanted, '", other, " or ", name, "')");
            }
        }
        for (const std::string name : info.arrays) {
            const int rank = lanerng::detail::rank_of_array(name);
            if (rank == 0) {
                declare("class(*)", name, 0, name == info.arrays[0]);
                add_call("call append_number(wanted, ", name, ")");
                continue;
            }
            // Only one kind of an array can be optional, or a call without it would be ambiguous.
            const std::string kind = kinds[variant % std::size(kinds)].first;
            const bool is_optional =
                name != info.arrays[0] && kind == (is_real(info.usual_type) ? "real64" : "int32");
            variant /= std::size(kinds);
            declare(type_of(kind), name, rank, !is_optional);
            if (is_optional) {
                add_call("if (.not. present(", name, ")) call append_number(wanted)");
            }
            add_call(is_optional ? "if (present(" + name + ")) " : "", "call append(wanted, [real(",
                     rank == 2 ? "transpose(" + name + ")" : name, ", c_double)])");
        }
        if (info.may_be_inverted) {
            declare("character(*)", "method", 0, false);
            add_call("if (present(method)) wanted%method = method");
            notes += "    if (present(method)) found = -1\n";
        }
    }

    static std::size_t variants(const DistributionInfo& info) {
        std::size_t count = 1;
        for (const char* const name : info.arrays) {
            count *= lanerng::detail::rank_of_array(name) == 0 ? 1 : std::size(kinds);
        }
        return is_density(info) ? 1 : count;
    }

private:
    void declare(const std::string& type, const std::string& name, int rank, bool is_required) {
        names += name + ", ";
        declarations += "    " + type + ", intent(in)" + (is_required ? "" : ", optional") +
                        " :: " + name + shape_of(rank) + "\n";
    }
};

/// What the methods call, to get the address of an array of that kind, or of a scalar.
void write_filler(const std::string& kind, lanerng_type type, bool is_array, std::ostream& out) {
    out << "  subroutine " << (is_array ? "fill_" : "draw_") << kind
        << "(self, wanted, x, count, first_extent, stat)\n"
           "    class(generator), intent(inout) :: self\n"
           "    type(request), intent(inout) :: wanted\n    "
        << type_of(kind) << ", intent(inout), target :: x" << (is_array ? "(*)" : "")
        << "\n    integer(c_size_t), intent(in) :: count, first_extent\n"
           "    integer, intent(out), optional :: stat\n"
           "    call fill_from(self, wanted, "
        << type << ", c_loc(x), count, first_extent, stat)\n  end subroutine\n";
}

/// The start of a short call, which needs no request if its parameters are plain numbers.
void write_quick_fill(const DistributionInfo& info, const Arguments& arguments,
                      const std::string& kind, int rank, std::ostream& out) {
    const auto* const found = std::ranges::find(kinds, kind, [](auto each) { return each.first; });
    out << "    real(c_double) :: numbers(4)\n    integer(c_int) :: found\n    found = 0\n"
        << arguments.notes
        << (rank == 0 ? "" : "    if (size(x) == 0 .or. .not. is_contiguous(x)) found = -1\n")
        << "    if (found >= 0) found = lanerng_detail_fill_quickly(self%state, " << info.index
        << ", found, numbers, " << found->second << ", c_loc(x), "
        << (rank == 0 ? "1_c_size_t" : "size(x, kind=c_size_t)")
        << ")\n    if (found >= 0) then\n"
           "      if (found /= 0 .or. present(stat)) call report(found, stat)\n"
           "      return\n    end if\n";
}

void write(const DistributionInfo& info, std::size_t variant, std::ostream& bindings,
           std::ostream& procedures) {
    std::string method = info.name;
    std::ranges::replace(method, '-', '_');
    const Arguments arguments(info, variant);
    const std::string own = method + "_" + std::to_string(variant);
    const std::string ask = "ask_" + own;
    const std::string passed = "(" + arguments.names + "wanted)\n";
    procedures << "  subroutine " << ask << passed << arguments.declarations
               << "    type(request), intent(out) :: wanted\n"
               << arguments.calls << "  end subroutine\n";
    const bool is_real = lanerng::detail::is_real(info.usual_type);
    for (const std::string kind : {is_real ? "real64" : "int64", is_real ? "real32" : "int32"}) {
        for (int rank = info.has_vectors ? 1 : 0; rank <= highest_rank; ++rank) {
            const std::string name =
                (own + "_").append(kind).append("_").append(std::to_string(rank));
            bindings << "    procedure, private, non_overridable :: " << name
                     << "\n    generic :: " << method << " => " << name << "\n";
            procedures << "  subroutine " << name << "(self, x, " << arguments.names << "stat)\n"
                       << "    class(generator), intent(inout) :: self\n    " << type_of(kind)
                       << (rank <= 2 ? ", intent(inout), target :: x" : ", intent(inout) :: x")
                       << shape_of(rank) << "\n"
                       << arguments.declarations << "    integer, intent(out), optional :: stat\n";
            if (rank <= 2 && info.arrays.empty()) {
                write_quick_fill(info, arguments, kind, rank, procedures);
            }
            procedures << "    block\n    type(request) :: wanted\n    call " << ask << passed
                       << "    call " << (rank == 0 ? "draw_" : "fill_") << kind
                       << "(self, wanted, x, "
                       << (rank == 0 ? "1_c_size_t, " : "size(x, kind=c_size_t), ")
                       << (rank < 2 ? "0_c_size_t" : "size(x, 1, c_size_t)") << ", stat)"
                       << "\n    end block\n  end subroutine\n";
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
        for (std::size_t variant = 0; variant < Arguments::variants(info); ++variant) {
            write(info, variant, bindings, procedures);
        }
    }
    return bindings.flush() && procedures.flush() ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
