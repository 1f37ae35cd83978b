/* What a join of many trips could give cause to say many times, and is said once a statement. */
#ifndef KDSP_PG_TOPICS_H
#define KDSP_PG_TOPICS_H

typedef enum Topic {
    TOPIC_NO_ROUTE,
    TOPIC_UNKNOWN_AVOIDED,
    TOPIC_FAR_POINT,
    TOPIC_BROKEN_LINES,
    TOPIC_RELOADING,
    TOPIC_UNKNOWN_EXISTING,
    TOPIC_UNKNOWN_AT_RISK,
    TOPIC_SHARING,
    TOPICS
} Topic;

/* Whether it is still worth looking for a cause. */
bool topic_is_open(Topic topic);

/* Closes it. Returns whether the caller is the one to speak. */
bool claim_topic(Topic topic);

#endif
