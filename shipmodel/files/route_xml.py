"""The waypoints of an RTZ or a GPX file, as the rows of a waypoint list."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from shipmodel.errors import InputError
from shipmodel.text import decode, require_size

MAX_ROUTE_BYTES = 5_000_000
Waypoint = dict[str, str]


def is_route_xml(content: bytes) -> bool:
    head = decode(content[:4000]).lstrip()
    return head.startswith("<") and bool(re.search(r"<(\w+:)?(route|gpx)\b|<\?xml", head))


def xml_waypoints(content: bytes, file_name: str) -> tuple[list[Waypoint], list[str]]:
    """With notices. Tags are matched in any namespace."""
    require_size(file_name, len(content), MAX_ROUTE_BYTES)
    try:
        root = fromstring(decode(content).strip("\0 \t\r\n"), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            f"{file_name} declares a document type or entities, which a route does not need. Export it again."
        ) from None
    except ParseError as error:
        raise InputError(f"{file_name} is damaged or cut short: {error}") from None
    kind = root.tag.rpartition("}")[2]
    if kind not in ("route", "gpx"):
        raise InputError(f"{file_name} is XML, but neither an RTZ nor a GPX route")
    return _rtz(root) if kind == "route" else _gpx(root)


def _attributes(element: Element | None) -> dict[str, str]:
    return {} if element is None else element.attrib


def _rtz(root: Element) -> tuple[list[Waypoint], list[str]]:
    """IEC 61174, Annex S. A waypoint's leg is the one that ends at it."""
    schedules = root.findall("{*}schedules/{*}schedule")
    planned: dict[str, dict[str, str]] = {}
    for schedule in schedules[:1]:
        # Version 1.0 spells the entries' tag in its own way. The navigator's entries win.
        for entry in [*schedule.findall("{*}calculated/*"), *schedule.findall("{*}manual/*")]:
            planned.setdefault(entry.get("waypointId", ""), {}).update(entry.attrib)
    usual_leg = _attributes(root.find("{*}waypoints/{*}defaultWaypoint/{*}leg"))
    waypoints = []
    for point in root.findall("{*}waypoints/{*}waypoint"):
        position, leg = (
            _attributes(point.find("{*}position")),
            usual_leg | _attributes(point.find("{*}leg")),
        )
        waypoints.append(
            {
                "name": point.get("name", ""),
                "lat": position.get("lat", ""),
                "lon": position.get("lon", ""),
                "sailing": leg.get("geometryType", ""),
                "speed": planned.get(point.get("id", ""), {}).get("speed", ""),
                "min speed": leg.get("speedMin", ""),
                "max speed": leg.get("speedMax", ""),
            }
        )
    notices = []
    if len(schedules) > 1:
        notices.append("The route has several schedules. The speeds are those of the first.")
    if any(re.search("[1-9]", entry.get("stay", "")) for entry in planned.values()):
        notices.append("The schedule has stays, which are not read. Add each as a leg at speed 0.")
    return waypoints, notices


def _gpx(root: Element) -> tuple[list[Waypoint], list[str]]:
    """The first route; or else the first track; or else the loose waypoints."""
    lines = root.findall("{*}rte") or root.findall("{*}trk") or [root]
    points = [
        point
        for path in ("{*}rtept", "{*}trkseg/{*}trkpt", "{*}wpt")
        for point in lines[0].findall(path)
    ]
    usual_kn = lines[0].findtext("{*}extensions/{*}planned_speed", "")  # as OpenCPN writes it
    waypoints = [
        {
            "name": point.findtext("{*}name", ""),
            "lat": point.get("lat", ""),
            "lon": point.get("lon", ""),
            "speed": point.findtext(".//{*}planned_speed", usual_kn),
        }
        for point in points
    ]
    several = [f"The file has {len(lines)} routes or tracks. Only the first is read."]
    return waypoints, several if len(lines) > 1 else []
