#include "system.hpp"

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <random>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <shellapi.h>

namespace lanerng::detail::os {
namespace {

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

[[noreturn]] void fail_with(std::errc cause) {
    throw std::system_error(std::make_error_code(cause));
}

void require(bool succeeded) {
    if (succeeded) {
        return;
    }
    const DWORD error = GetLastError();
    if (error == ERROR_BROKEN_PIPE || error == ERROR_NO_DATA || error == ERROR_PIPE_NOT_CONNECTED) {
        fail_with(std::errc::broken_pipe);
    }
    if (error == ERROR_PATH_NOT_FOUND) {
        fail_with(std::errc::no_such_file_or_directory);
    }
    throw std::system_error(static_cast<int>(error), std::system_category());
}

HANDLE native(Handle handle) { return std::bit_cast<HANDLE>(handle); }

std::wstring to_utf16(const std::string& text) {
    std::wstring wide(text.size(), 0);
    const auto size = static_cast<int>(text.size());
    wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size));
    return wide;
}

std::string to_utf8(std::wstring_view wide) {
    std::string text(3 * wide.size(), 0);
    const auto size = static_cast<int>(wide.size());
    text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), size, text.data(), 3 * size, nullptr,
                                    nullptr));
    return text;
}

/// The path that `get(buffer, size)` writes, or "" if it fails.
template <class Get> std::wstring path_from(const Get& get) {
    constexpr DWORD longest = 32768;
    std::wstring path(longest, 0);
    const DWORD size = get(path.data(), longest);
    path.resize(size < longest ? size : 0);
    return path;
}

/// The absolute path, with the prefix that lifts the limit of 260 characters. A device's, such as
/// NUL's, starts with two backslashes and a dot.
std::wstring full_path(const std::string& path) {
    const std::wstring given = to_utf16(path);
    std::wstring full = path_from([&](wchar_t* buffer, DWORD size) {
        return GetFullPathNameW(given.c_str(), size, buffer, nullptr);
    });
    if (full.empty() || full.starts_with(LR"(\\?\)") || full.starts_with(LR"(\\.\)")) {
        return full;
    }
    return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

std::string without_prefix(const std::wstring& full) {
    return to_utf8(full.starts_with(LR"(\\?\UNC\)")                  ? L'\\' + full.substr(7)
                   : full.starts_with(LR"(\\?\)") && full[5] == L':' ? full.substr(4)
                                                                     : full);
}

Handle open_handle(const std::wstring& path, DWORD access, DWORD making, DWORD flags = 0,
                   SECURITY_ATTRIBUTES* security = nullptr) {
    return std::bit_cast<Handle>(
        CreateFileW(path.c_str(), access, share_all, security, making, flags, nullptr));
}

std::wstring final_path(HANDLE handle) {
    return path_from([&](wchar_t* buffer, DWORD size) {
        return GetFinalPathNameByHandleW(handle, buffer, size, 0);
    });
}

/// With every link followed, or "" if there is no such file or folder.
std::wstring final_path(const std::wstring& path) {
    File file;
    file.handle = open_handle(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    return file.handle == no_handle ? L"" : final_path(native(file.handle));
}

bool set_vanishing(Handle handle, bool vanishes) {
    FILE_DISPOSITION_INFO disposition{static_cast<BOOLEAN>(vanishes)};
    return SetFileInformationByHandle(native(handle), FileDispositionInfo, &disposition,
                                      sizeof disposition) != 0;
}

/// As POSIX does, so that a program which is reading the target keeps the old file. It needs NTFS,
/// and Windows 10 of 2016 or later.
bool rename_over_readers(HANDLE handle, const std::wstring& target) {
    constexpr auto rename_with_flags = static_cast<FILE_INFO_BY_HANDLE_CLASS>(22);
    constexpr DWORD replace_as_posix = 3; // Older headers lack the names of both.
    const std::size_t name_bytes = target.size() * sizeof(wchar_t);
    std::vector<FILE_RENAME_INFO> request(2 + name_bytes / sizeof(FILE_RENAME_INFO));
    auto* const bytes = reinterpret_cast<char*>(request.data());
    std::memcpy(bytes, &replace_as_posix, sizeof replace_as_posix);
    request[0].FileNameLength = static_cast<DWORD>(name_bytes);
    std::memcpy(bytes + offsetof(FILE_RENAME_INFO, FileName), target.c_str(), name_bytes);
    return SetFileInformationByHandle(handle, rename_with_flags, bytes,
                                      static_cast<DWORD>(request.size() * sizeof request[0])) != 0;
}

bool is_folder(const std::wstring& path) {
    const DWORD kind = GetFileAttributesW(path.c_str());
    return kind != INVALID_FILE_ATTRIBUTES && (kind & FILE_ATTRIBUTE_DIRECTORY) != 0;
}

bool is_console(HANDLE handle) {
    DWORD mode = 0;
    return GetConsoleMode(handle, &mode) != 0;
}

} // namespace

bool has_ended(std::thread& /*thread*/) { return true; }

unsigned usable_cores() {
    DWORD_PTR allowed = 0;
    DWORD_PTR all = 0;
    return GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) != 0 && allowed != all
               ? static_cast<unsigned>(std::popcount(allowed))
               : GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
}

bool after_each_fork(void (* /*in_child*/)()) { return false; }

ThreadObjects& thread_objects() {
    static const DWORD slot = [] {
        HMODULE module = nullptr; // A DLL must stay loaded for as long as any thread may end.
        GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                           reinterpret_cast<const wchar_t*>(&null_device), &module);
        return FlsAlloc([](void* objects) { delete static_cast<ThreadObjects*>(objects); });
    }();
    if (FlsGetValue(slot) == nullptr) {
        require(slot != FLS_OUT_OF_INDEXES && FlsSetValue(slot, new ThreadObjects) != 0);
    }
    return *static_cast<ThreadObjects*>(FlsGetValue(slot));
}

std::vector<std::string> start_program(int /*argc*/, const char* const* /*argv*/) {
    for (std::FILE* const stream : {stdin, stdout, stderr}) {
        if (_fileno(stream) >= 0) {
            _setmode(_fileno(stream), _O_BINARY);
        }
    }
    static const UINT code_page = GetConsoleOutputCP(); // The console outlives this program.
    if (SetConsoleOutputCP(CP_UTF8) != 0) {
        std::atexit([] { SetConsoleOutputCP(code_page); });
        SetConsoleCtrlHandler( // Ctrl-C ends the program without atexit.
            [](DWORD /*event*/) -> BOOL {
                SetConsoleOutputCP(code_page);
                return FALSE;
            },
            TRUE);
    }
    int count = 0;
    wchar_t** const words = CommandLineToArgvW(GetCommandLineW(), &count);
    require(words != nullptr);
    std::vector<std::string> arguments(count);
    std::transform(words, words + count, arguments.begin(), to_utf8);
    LocalFree(static_cast<void*>(words));
    return arguments;
}

void handle_signals(void (* /*clean_up*/)()) {} // Windows itself deletes a draft.

bool shows_errors_on_a_terminal() {
    auto* const errors = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0; // A console takes a terminal's escape codes only if it is asked to.
    return GetConsoleMode(errors, &mode) != 0 &&
           SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

const char* const null_device = "NUL";

bool is_stream(const std::string& path) {
    const std::wstring full = full_path(path);
    return path == "-" || (full.starts_with(LR"(\\.\)") && full.find(L':') != 5);
}

std::string resolve(const std::string& path) {
    if (path == "-") {
        return without_prefix(final_path(GetStdHandle(STD_INPUT_HANDLE)));
    }
    const std::wstring full = full_path(path);
    if (const std::wstring found = final_path(full); !found.empty()) {
        return without_prefix(found);
    }
    const std::size_t name = full.rfind(L'\\') + 1;
    std::wstring folder = final_path(full.substr(0, name));
    if (folder.empty()) {
        return without_prefix(full);
    }
    return without_prefix(folder.append(folder.ends_with(L'\\') ? L"" : L"\\").append(full, name));
}

bool is_same_name(const std::string& a, const std::string& b) {
    return CompareStringOrdinal(to_utf16(a).c_str(), -1, to_utf16(b).c_str(), -1, TRUE) ==
           CSTR_EQUAL;
}

void remove_file(const char* path) { DeleteFileW(full_path(path).c_str()); }

std::FILE* open_to_read(const std::string& path) {
    const std::wstring full = full_path(path);
    if (is_folder(full)) {
        errno = EISDIR;
        return nullptr;
    }
    return _wfopen(full.c_str(), L"rbN");
}

void close_quietly(Handle handle) { CloseHandle(native(handle)); }

void require_replaceable(const std::string& target) {
    const std::wstring path = full_path(target);
    if (is_folder(path)) {
        fail_with(std::errc::is_a_directory);
    }
    File old; // This fails too if another program, such as a spreadsheet, has the file open.
    old.handle = open_handle(path, GENERIC_WRITE | DELETE, OPEN_EXISTING);
    require(old.handle != no_handle || GetLastError() == ERROR_FILE_NOT_FOUND);
}

void File::open_stream(const std::string& path) {
    if (path == "-") {
        HANDLE copy = nullptr;
        require(DuplicateHandle(GetCurrentProcess(), GetStdHandle(STD_OUTPUT_HANDLE),
                                GetCurrentProcess(), &copy, 0, FALSE, DUPLICATE_SAME_ACCESS) != 0);
        handle = std::bit_cast<Handle>(copy);
    } else {
        handle = open_handle(full_path(path), GENERIC_WRITE, OPEN_EXISTING);
    }
    require(handle != no_handle);
}

void File::open_draft(const std::string& draft, const std::string& target, bool is_made) {
    std::vector<char> permissions(1 << 17); // Twice the largest list of them.
    DWORD size = 0;
    SECURITY_ATTRIBUTES security{sizeof security, permissions.data(), FALSE};
    const bool has_permissions =
        GetFileSecurityW(full_path(target).c_str(), DACL_SECURITY_INFORMATION, permissions.data(),
                         static_cast<DWORD>(permissions.size()), &size) != 0;
    handle =
        open_handle(full_path(draft), GENERIC_WRITE | DELETE, is_made ? OPEN_EXISTING : CREATE_NEW,
                    FILE_ATTRIBUTE_NORMAL, has_permissions ? &security : nullptr);
    require(handle != no_handle);
    vanishes = !is_made && set_vanishing(handle, true);
}

void File::open_scratch() {
    const std::wstring folder =
        path_from([](wchar_t* buffer, DWORD size) { return GetTempPathW(size, buffer); });
    handle = open_handle(folder + L"lanerng-" + std::to_wstring(std::random_device{}()),
                         GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
                         FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE);
    require(handle != no_handle);
}

void File::reserve(std::uint64_t bytes) const {
    FILE_ALLOCATION_INFO claim{};
    claim.AllocationSize.QuadPart = static_cast<LONGLONG>(bytes);
    require(SetFileInformationByHandle(native(handle), FileAllocationInfo, &claim, sizeof claim) !=
                0 ||
            (GetLastError() != ERROR_DISK_FULL && GetLastError() != ERROR_FILE_TOO_LARGE));
}

void File::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const auto part = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1 << 24));
        DWORD written = 0;
        require(WriteFile(native(handle), bytes.data(), part, &written, nullptr) != 0);
        if (written == 0) {
            Sleep(1); // The pipe is full, and its creator made it non-blocking.
        }
        bytes.remove_prefix(written);
    }
}

void File::sync() const { require(FlushFileBuffers(native(handle)) != 0); }

void File::close() { require(CloseHandle(native(std::exchange(handle, no_handle))) != 0); }

void File::publish(const std::string& draft, const std::string& target, bool& is_finished) {
    require(!vanishes || set_vanishing(handle, false));
    const bool is_renamed = rename_over_readers(native(handle), full_path(target));
    close();
    is_finished = true;
    // A virus scanner or an indexer may hold either file for a moment.
    for (DWORD wait = 1;
         !is_renamed && MoveFileExW(full_path(draft).c_str(), full_path(target).c_str(),
                                    MOVEFILE_REPLACE_EXISTING) == 0;
         wait *= 2) {
        require(wait < 2000 && (GetLastError() == ERROR_ACCESS_DENIED ||
                                GetLastError() == ERROR_SHARING_VIOLATION));
        Sleep(wait);
    }
}

std::shared_ptr<const char> File::map(std::size_t size) const {
    const std::unique_ptr<void, decltype(&CloseHandle)> mapping(
        CreateFileMappingW(native(handle), nullptr, PAGE_READONLY, 0, 0, nullptr), CloseHandle);
    require(mapping != nullptr);
    const void* const data = MapViewOfFile(mapping.get(), FILE_MAP_READ, 0, 0, size);
    require(data != nullptr);
    return {static_cast<const char*>(data), UnmapViewOfFile};
}

bool File::is_terminal() const { return is_console(native(handle)); }

} // namespace lanerng::detail::os
