// kdsp-import-osm: its options, the order of its work, and its report.
#include "failure.hpp"
#include "progress.hpp"
#include "surcharges.hpp"
#include "tables.hpp"

#include <algorithm>
#include <getopt.h>
#include <iostream>

namespace importer {
namespace {

constexpr const char *usage = "usage: kdsp-import-osm [-h] [--schema SCHEMA] [--prefix PREFIX] "
                              "[--replace] [--keep-ways] FILE\n";
constexpr const char *help = R"(
Loads the roads and turn restrictions of an OpenStreetMap file, for cars, into the database that
PGHOST, PGDATABASE, PGSERVICE and the like name. Makes the tables roads, restrictions and road_graph.

  FILE             an .osm, .osm.gz, .osm.bz2, .osm.pbf or .o5m file, or - for standard input
  --schema SCHEMA  where the tables go; made if it is missing
  --prefix PREFIX  put before each table's name
  --replace        replace tables that exist
  --keep-ways      make osm2pgrouting's tables too: ways, ways_vertices_pgr, configuration
)";

struct Options {
    std::string file;
    std::string schema;
    std::string prefix;
    bool replace = false;
    bool keep_ways = false;
};

[[noreturn]] void refuse(const char *reason) {
    std::cerr << reason << usage;
    std::exit(2);
}

Options read_options(int count, char **arguments) {
    constexpr option known[] = {
        {"schema", required_argument, nullptr, 's'}, {"prefix", required_argument, nullptr, 'p'},
        {"replace", no_argument, nullptr, 'r'},      {"keep-ways", no_argument, nullptr, 'k'},
        {"help", no_argument, nullptr, 'h'},         {}};
    Options options;
    for (int letter = 0; (letter = getopt_long(count, arguments, "h", known, nullptr)) != -1;) {
        if (letter == 'h') {
            std::cout << usage << help;
            std::exit(0);
        }
        if (letter == '?')
            refuse("");
        if (letter == 's' || letter == 'p')
            (letter == 's' ? options.schema : options.prefix) = optarg;
        options.replace |= letter == 'r';
        options.keep_ways |= letter == 'k';
    }
    if (optind + 1 != count)
        refuse("kdsp-import-osm: give one FILE\n");
    options.file = arguments[optind];
    return options;
}

// Where the tables go, once it is known that they may.
class Target {
public:
    Target(Database &database, const Options &options)
        : database_(database), options_(options), schema_(options.schema) {
        if (schema_.empty())
            schema_ = database.run("SELECT current_schema")[0];
        if (schema_.empty())
            throw Failure("search_path names no schema that exists. Choose one with --schema.");
        if (options.keep_ways)
            tables_.insert(tables_.end(), {"ways", "ways_vertices_pgr", "configuration"});
        std::ranges::sort(tables_);
        check_length(schema_);
        std::string taken;
        for (const std::string &table : tables_) {
            check_length(options.prefix + table);
            for (
                const std::string &name : database.run(
                    R"(SELECT relname FROM pg_catalog.pg_class JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
                        WHERE nspname = $1 AND relname = $2)",
                    {schema_, options.prefix + table}))
                taken += (taken.empty() ? "" : ", ") + name;
        }
        if (!taken.empty() && !options.replace)
            throw Failure("Schema " + schema_ + " already has " + taken +
                          ". Use --replace, or another --schema or --prefix.");
    }

    std::string in_sql(const std::string &table) const {
        return database_.identifier(schema_) + "." + database_.identifier(options_.prefix + table);
    }
    std::string in_words(const std::string &table) const {
        return schema_ + "." + options_.prefix + table;
    }

    void clear() const {
        if (database_.run("SELECT 1 FROM pg_namespace WHERE nspname = $1", {schema_}).empty())
            database_.run("CREATE SCHEMA " + database_.identifier(schema_));
        std::string all;
        for (const std::string &table : tables_)
            all += (all.empty() ? "" : ", ") + in_sql(table);
        if (options_.replace)
            database_.run("DROP TABLE IF EXISTS " + all);
    }

private:
    void check_length(const std::string &name) const {
        if (database_.run("SELECT $1::text::name::text", {name})[0] != name)
            throw Failure(name + " is too long for a name in PostgreSQL");
    }

    Database &database_;
    const Options &options_;
    std::string schema_;
    std::vector<std::string> tables_{"roads", "restrictions", "road_graph"};
};

// Leaves only their schemas on the search_path.
void need_extensions(Database &database) {
    database.run(R"(CREATE EXTENSION IF NOT EXISTS kdsp_postgis CASCADE;
                    SELECT set_config('search_path', string_agg(extnamespace::regnamespace::text, ','), true)
                    FROM pg_extension WHERE extname IN ('kdsp', 'postgis'))");
    if (database.run("SELECT 1 FROM pg_proc WHERE proname = 'kdsp_prepare'").empty())
        throw Failure("This database has an older kdsp. Run ALTER EXTENSION kdsp UPDATE and ALTER "
                      "EXTENSION kdsp_postgis UPDATE.");
}

void report(const Target &target, const Edges &edges, std::size_t surcharges, const Bans &bans) {
    const Extract &extract = edges.extract();
    std::cout << target.in_words("roads") << ": " << counted(edges.size(), "edge") << ", from "
              << counted(extract.roads.size(), "way") << "\n";
    if (const auto cut = std::ranges::count_if(
            extract.cut_ways, [&](Id id) { return extract.find_road(id) != none; }))
        std::cout << "  " << counted(std::size_t(cut))
                  << " of the ways stop where the file lacks their nodes\n";
    if (surcharges > 0)
        std::cout << "  " << counted(surcharges)
                  << " of the edges enter ways for local traffic, and cost extra time\n";

    std::size_t used = extract.restrictions.size();
    for (const auto &[reason, ids] : bans.skipped)
        used -= ids.size();
    std::cout << target.in_words("restrictions") << ": " << counted(bans.paths.size())
              << " banned paths, from " << counted(used) << " of "
              << counted(extract.restrictions.size()) << " relations\n";
    constexpr std::size_t most_listed = 5;
    for (const auto &[reason, ids] : bans.skipped) {
        std::cout << "  skipped " << counted(ids.size()) << " " << reason << ": relation "
                  << ids[0];
        for (std::size_t at = 1; at < std::min(ids.size(), most_listed); ++at)
            std::cout << ", " << ids[at];
        std::cout << (ids.size() > most_listed ? ", ...\n" : "\n");
    }
    std::cout << target.in_words("road_graph") << ": the two as a prepared graph, by travel time\n";
}

void import_file(const Options &options) {
    Database database;
    const Target target(database, options);
    begin_phase("Reading " + options.file);
    Extract extract = read_extract(Input(options.file));
    database.make_storable(extract.names);

    begin_phase("Cutting " + counted(extract.roads.size()) + " ways into edges");
    Edges edges(extract);
    const std::size_t surcharges = add_surcharges(edges);
    const Bans bans = find_bans(edges);

    begin_phase("Loading " + counted(edges.size()) + " edges");
    database.run("BEGIN");
    need_extensions(database);
    target.clear();
    create_roads(database, target.in_sql("roads"), edges);
    create_restrictions(database, target.in_sql("restrictions"), bans);
    if (options.keep_ways) {
        begin_phase("Loading osm2pgrouting's tables");
        create_ways(database, target.in_sql("ways"), edges);
        create_vertices(database, target.in_sql("ways_vertices_pgr"), edges);
        create_configuration(database, target.in_sql("configuration"));
    }
    begin_phase("Preparing the graph");
    create_graph(database, target.in_sql("road_graph"), target.in_sql("roads"),
                 target.in_sql("restrictions"), edges.size());
    database.commit();
    begin_phase("Done");
    report(target, edges, surcharges, bans);
}

} // namespace
} // namespace importer

int main(int count, char **arguments) try {
    importer::import_file(importer::read_options(count, arguments));
    return 0;
} catch (const std::bad_alloc &) {
    std::cerr << "Out of memory. Cut a region out of the file with osmium extract.\n";
    return 1;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
