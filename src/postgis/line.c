#include "postgres.h"

#include "line.h"

void line_extend(Line *line, Coordinate point) {
    if (line->count > 0) {
        Coordinate last = line_last(line);

        if (last.x == point.x && last.y == point.y && (!line->has_z || last.z == point.z))
            return;
    }
    line->points[line->count++] = point;
}

void line_reverse(Line *line) {
    for (int low = 0, high = line->count - 1; low < high; low++, high--) {
        Coordinate swapped = line->points[low];

        line->points[low] = line->points[high];
        line->points[high] = swapped;
    }
}

void line_complete(Line *line) {
    if (line->count == 1)
        line->points[line->count++] = line_first(line);
}
