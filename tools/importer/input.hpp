// A file that can be read more than once. Its content tells its format, whatever its name.
#pragma once

#include "objects.hpp"

#include <string>

namespace importer {

enum class Encoding { xml, pbf, o5m };
enum class Compression { none, gzip, bzip2 };

struct Source {
    int file; // a descriptor
    std::size_t size;
    Encoding encoding;
    Compression compression;
};

// What a reader throws for a file that ends too soon. Any other exception says what else is wrong.
struct CutShort {};

// Each visits the objects of some ObjectTypes, in the order of the file.
void read_xml(const Source &source, unsigned types, const Visitor &visit);
void read_binary(const Source &source, unsigned types, const Visitor &visit);

class Input {
public:
    // "-" is standard input. A pipe is copied to a temporary file.
    explicit Input(const std::string &path);
    ~Input();
    Input(const Input &) = delete;
    Input &operator=(const Input &) = delete;

    void read(unsigned types, const Visitor &visit) const;
    [[noreturn]] void fail(const std::string &cause) const;

private:
    void spool();
    void recognize();

    std::string name_;
    Source source_{};
};

} // namespace importer
