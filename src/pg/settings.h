/* The kdsp.* settings. */
#ifndef KDSP_PG_SETTINGS_H
#define KDSP_PG_SETTINGS_H

typedef struct Settings {
    int memory_limit_kb;
    int graph_cache_limit_kb;
    int shared_graph_limit_kb;
    bool shared_graph_limit_is_for_all; /* and not for a database, a role or a session */
    int progress_interval_ms;
    int fail_allocation;
} Settings;

extern Settings settings;

#endif
