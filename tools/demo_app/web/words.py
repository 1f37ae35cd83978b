"""What kdsp says to a programmer, for someone who looks at a map."""

import re

PIN = r"(start_point|end_point|via point \d+)"
PHRASES = [
    (rf"{PIN} is (\S+) m from the nearest open edge.*",
     "{pin} is {metres} from the nearest road. Move it closer."),
    (rf"{PIN} moved to edge \d+, (\S+) m away.*",
     "No route uses the road nearest to {pin}, so it joins one {metres} away."),
    (r"(both|all) points snap to one place", "A and B are at the same place. Move one."),
    (r"no route joins the points", "No road for cars leads from A to B."),
    (r"leg \d+ of \d+, from .*", "No road for cars leads through these stops in turn."),
    (r"no open edge has a line.*", "Every road is closed."),
    (r"the routes can fail together.*", "One blockage in the red places can stop two routes."),
    (r"via must have at most (\d+) .*", "A trip can have at most {0} stops."),
    (r"\d+ ids? in avoid .*", "Some closed roads are not on this map."),
    (rf"{PIN} snaps to edge .*", "{pin} is far from this map."),
]


def in_plain_words(message: str) -> str:
    for pattern, phrase in PHRASES:
        if match := re.fullmatch(pattern, message):
            pin, metres = (*match.groups(), "", "")[:2]
            names = {"start_point": "A", "end_point": "B"}
            return phrase.format(*match.groups(), metres=metres and distance(float(metres)),
                                 pin=names.get(pin, pin.replace("via point", "Stop")))
    return message[:1].upper() + message[1:]


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"
