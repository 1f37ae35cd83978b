"""Small OpenStreetMap files for tests. Node XY lies at X thousandths of a degree east, Y north."""

from xml.sax.saxutils import quoteattr


def tags_xml(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())


def place(id):
    return abs(id) // 10 / 1000, abs(id) % 10 / 1000


def node(id, tags={}):
    return '<node id="{}" lon="{}" lat="{}">{}</node>'.format(id, *place(id), tags_xml(tags))


def way(id, nodes, tags={}):
    """Residential, unless it is a route."""
    tags = tags if "route" in tags else {"highway": "residential", **tags}
    members = "".join(f'<nd ref="{ref}"/>' for ref in nodes)
    return f'<way id="{id}">{members}{tags_xml(tags)}</way>'


def relation(id, members, tags):
    """Members are written as in "from:w1 via:n22 to:w2"."""
    listed = "".join(
        f'<member type="{"node" if ref[0] == "n" else "way"}" ref="{ref[1:]}" role="{role}"/>'
        for role, ref in (member.split(":") for member in members.split()))
    return f'<relation id="{id}">{listed}{tags_xml({"type": "restriction", **tags})}</relation>'


def marked(xml, attributes):
    return xml.replace(" id=", f" {attributes} id=", 1)


def write_osm(file, *objects):
    file.write_text("\n".join(['<osm version="0.6">', *objects, "</osm>"]), encoding="utf-8")
    return file
