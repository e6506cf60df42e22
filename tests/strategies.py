"""Random valid studies, as the `tables` of a JSON study. They use most of what the tables allow."""

from random import Random

from hypothesis import strategies as st

_DATES = ("2011-07-15", "2011-10-16", "2012-01-15", "2012-03-01", "2012-11-20", "2013-02-16")


def studies(**sizes):
    """For `@given`. A failure prints the seed, so `random_study` gives the same study again."""
    return st.builds(random_study, st.integers(0, 2**32), **{name: st.just(size) for name, size in sizes.items()})


def random_study(seed, buses=None, scenarios=None, years=None):
    """A `cuspt-2011` study on a connected grid, with payers on both sides."""
    random = Random(seed)
    names = [f"B{index}" for index in range(buses or random.randint(3, 9))]
    numbers = range(1, (years or random.randint(1, 2)) + 1)
    lines, points = random_lines(random, names), _points(random, names)
    settings = {
        "period_start": "2011-07-01",
        "years": len(numbers),
        "calculations": "cuspt-2011",
        "reference_bus": random.choice(names),
        "generation_share": random.choice([0.7, 0.45]),
        "floor_from_year": random.choice([1, 2]),
    }
    zones = {name: str(random.randint(1, 4)) for name in names}
    return {
        "settings": [{"key": key, "value": value} for key, value in settings.items()],
        "buses": [{"bus": name, "kv": 230, "zone": zone} for name, zone in zones.items()],
        "lines": lines,
        "agents": [{"agent": "generation", "kind": "generator"}, {"agent": "demand", "kind": "distributor"}],
        "points": points,
        "quantities": [row for year in numbers for row in _quantities(random, year, points)],
        "scenarios": [row for year in numbers for row in _scenarios(random, year, points, scenarios)],
        "revenue": [
            {"year": year, "kv": kv, "amount": random.randint(10**7, 10**10) / 100}
            for year in numbers
            for kv in (230, 115)
        ],
        "initial_factors": [
            {"zone": zone, "generation": random.randint(-10, 40) / 100, "demand": random.randint(-10, 40) / 100}
            for zone in sorted(set(zones.values()))
        ],
    }


def studies_2021():
    return st.builds(random_study_2021, st.integers(0, 2**32))


def random_study_2021(seed, **sizes):
    """The same under `cuspt-2021`, with both pools, an idle spur, and a phase shifter beside the first line."""
    tables, random = random_study(seed, **sizes), Random(seed)
    first, years = tables["lines"][0], sorted({row["year"] for row in tables["revenue"]})
    settings = {row["key"]: row["value"] for row in tables["settings"] if row["key"] != "floor_from_year"}
    shifter = first | {"line": "shifter", "shift_deg": random.choice([-25, 12]), "assigned_to": "demand"}
    shifter |= {"from_bus": first["to_bus"], "to_bus": first["from_bus"]}
    of_demand = [
        {"year": year, "kv": 230, "assigned_to": "demand", "amount": random.randint(1, 10**7)} for year in years
    ]
    del tables["initial_factors"]
    return tables | {
        "settings": [
            {"key": key, "value": value} for key, value in (settings | {"calculations": "cuspt-2021"}).items()
        ],
        "buses": [*tables["buses"], {"bus": "end", "kv": 230, "zone": "1"}],
        "lines": [*tables["lines"], shifter, first | {"line": "idle", "to_bus": "end"}],
        "revenue": tables["revenue"] + of_demand,
        "revenue_adjustments": [{"year": 1, "amount": random.randint(-(10**5), 10**5)}],
    }


def random_lines(random, buses):
    """A tree that is always in service, then loops and parallel circuits that come and go."""
    tree = [(bus, random.choice(buses[:index])) for index, bus in enumerate(buses) if index]
    loops = [random.sample(buses, 2) for _ in range(random.randint(0, len(buses)))] + [random.choice(tree)]
    lines = []
    for index, (start, end) in enumerate(tree + loops):
        line = {"line": f"L{index}", "from_bus": start, "to_bus": end, "x_pu": random.randint(20, 300) / 1000}
        line |= {"tap": random.choice([1, 1, 0.95, 1.08]), "shift_deg": random.choice([0, 0, 0, -3, 5])}
        line |= {"kv": (230, 115)[index % 2], "length_km": random.randint(5, 200), "rating_mw": random.randint(50, 400)}
        line["asset_class"] = random.choice(["initial", "reinforcement", "reinforcement", "none"][: 4 - (index < 2)])
        if index >= len(tree) and random.random() < 0.5:
            line[random.choice(["in_service", "retired"])] = random.choice(_DATES)
        lines.append(line)
    return lines


def _points(random, buses):
    """The first two, a plant and a demand, always pay."""
    oddities = [{}] * 5 + [{"chargeable": "no"}, {"chargeable": "yes"}, {"scheduled": "no"}, {"technology": "wind"}]
    oddities += [{"in_service": random.choice(_DATES)}, {"retired": random.choice(_DATES)}]
    points = []
    for index in range(random.randint(2, 2 * len(buses))):
        side = ("generation", "demand")[index % 2]
        point = {"point": f"P{index}", "agent": side, "bus": random.choice(buses), "side": side}
        points.append(point | (random.choice(oddities) if index >= 2 else {}))
    return points


def _quantities(random, year, points):
    for index, point in enumerate(points):
        mw = random.choice([3, 5]) if index >= 2 and random.random() < 0.2 else random.randint(20, 300)
        yield {"year": year, "point": point["point"], "mw": mw, "exempt_mw": random.choice([0, 0, 0, 3])}


def _scenarios(random, year, points, count):
    cuts = [0, *sorted(random.sample(range(1, 8760), (count or random.randint(1, 4)) - 1)), 8760]
    for index in range(len(cuts) - 1):
        dispatch = {point["point"]: max(0, random.randint(-300, 2000)) / 10 for point in points}
        yield {"year": year, "scenario": f"S{index}", "hours": cuts[index + 1] - cuts[index]} | dispatch
