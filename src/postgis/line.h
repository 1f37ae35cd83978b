/* Lines as plain arrays of points. */
#ifndef KDSP_POSTGIS_LINE_H
#define KDSP_POSTGIS_LINE_H

typedef struct Coordinate {
    double x, y, z, m;
} Coordinate;

typedef struct Line {
    int32 srid; /* 0 if unknown */
    bool has_z, has_m;
    int count;
    Coordinate *points;
} Line;

/* A place on a line: this share of the way from points[segment] to the next. */
typedef struct Position {
    int segment;
    double share;
} Position;

static inline Coordinate line_first(const Line *line) {
    return line->points[0];
}

static inline Coordinate line_last(const Line *line) {
    return line->points[line->count - 1];
}

static inline Position line_end(const Line *line) {
    return (Position){line->count - 2, 1};
}

/* Adds a point, for which there must be room, unless it repeats the last one. */
void line_extend(Line *line, Coordinate point);

void line_reverse(Line *line);

/* Gives a line of one point its second. */
void line_complete(Line *line);

#endif
