"""Art. 190 in plain loops on a dense inverse, for the studies of `tests.strategies`. It shares no code with Pliego."""

from collections import defaultdict

import numpy as np

SIGN = {"generation": 1, "demand": -1}


def months_in_service(row, year):
    fifteenths = [f"{2010 + year + month // 12}-{month % 12 + 1:02}-15" for month in range(6, 18)]
    return [row.get("in_service", "") <= day < row.get("retired", "9") for day in fifteenths]


def network(tables, year):
    months = [[line for line in tables["lines"] if months_in_service(line, year)[month]] for month in range(12)]
    return max(reversed(months), key=months.count)


def line_costs(tables, year):
    costs = defaultdict(float)
    for revenue in (row for row in tables["revenue"] if row["year"] == year):
        lines = [line for line in tables["lines"] if line["kv"] == revenue["kv"] and line["asset_class"] != "none"]
        km = {line["line"]: line["length_km"] * sum(months_in_service(line, year)) / 12 for line in lines}
        costs.update({name: revenue["amount"] * length / sum(km.values()) for name, length in km.items()})
    return costs


def payers(tables, year):
    quantities = {row["point"]: row for row in tables["quantities"] if row["year"] == year}
    for point in tables["points"]:
        quantity, is_plant = quantities[point["point"]], point["side"] == "generation"
        pays = point.get("chargeable", "yes" if not is_plant or quantity["mw"] > 5 else "no") == "yes"
        mw = (quantity["mw"] - quantity["exempt_mw"]) * sum(months_in_service(point, year)) / 12
        if pays and mw and point.get("scheduled") != "no" and not (is_plant and point.get("technology") == "wind"):
            yield point | {"mw": mw}


def transfer_factors(buses, lines, reference):
    """β, and the flows that the phase shifts alone drive."""
    incidence = np.array([[(bus == line["from_bus"]) - (bus == line["to_bus"]) for bus in buses] for line in lines])
    incidence[:, buses.index(reference)] = 0
    susceptance = np.diag([1 / (line["x_pu"] * line["tap"]) for line in lines])
    beta = susceptance @ incidence @ np.linalg.pinv(incidence.T @ susceptance @ incidence)
    forced = -100 * susceptance @ np.radians([line["shift_deg"] for line in lines])
    return beta, forced - beta @ incidence.T @ forced


def paso_7(tables, year, reference):
    """Each bus and side's nodal cost, and the cost of one more MW there."""
    buses, lines = [row["bus"] for row in tables["buses"]], network(tables, year)
    costs, paying = line_costs(tables, year), list(payers(tables, year))
    beta, circling = transfer_factors(buses, lines, reference)
    nodal, one_more = defaultdict(float), defaultdict(float)
    for scenario in (row for row in tables["scenarios"] if row["year"] == year):
        for index, line in enumerate(lines):
            push = {(bus, side): SIGN[side] * beta[index, k] for k, bus in enumerate(buses) for side in SIGN}
            flow = circling[index] + sum(push[p["bus"], p["side"]] * scenario[p["point"]] for p in tables["points"])
            uses = [max(0, scenario[p["point"]] * push[p["bus"], p["side"]] * np.sign(flow)) for p in paying]
            if line["asset_class"] != "reinforcement" or abs(flow) < 1e-6 or sum(uses) < 1e-6:
                continue
            cost = scenario["hours"] / 8760 * costs[line["line"]] * abs(flow) / line["rating_mw"]
            for point, use in zip(paying, uses, strict=True):
                nodal[point["bus"], point["side"]] += cost * use / sum(uses)
            for place, factor in push.items():
                one_more[place] += cost * max(0, factor * np.sign(flow)) / sum(uses)
    return nodal, one_more


def zone_charges(tables, year):
    settings = {row["key"]: row["value"] for row in tables["settings"]}
    costs, zone_of = line_costs(tables, year), {row["bus"]: row["zone"] for row in tables["buses"]}
    creci = sum(costs[line["line"]] for line in tables["lines"] if line["asset_class"] == "initial")
    crecr = sum(costs[line["line"]] for line in tables["lines"] if line["asset_class"] == "reinforcement")
    nodal, one_more = paso_7(tables, year, settings["reference_bus"])
    fpr = crecr / sum(nodal.values()) if nodal else 0
    charges = {}
    for side, share in (("generation", settings["generation_share"]), ("demand", 1 - settings["generation_share"])):
        kw, own, target = {}, {}, share * (creci + crecr)
        for factor in tables["initial_factors"]:
            zone = factor["zone"]
            buses = [bus for bus in zone_of if zone_of[bus] == zone]
            kw[zone] = sum(1000 * p["mw"] for p in payers(tables, year) if p["bus"] in buses and p["side"] == side)
            cost = factor[side] * creci + fpr * sum(nodal.get((bus, side), 0) for bus in buses)
            own[zone] = cost / kw[zone] if kw[zone] else fpr * np.mean([one_more[bus, side] for bus in buses]) / 1000
        stamp = (target - sum(own[zone] * kw[zone] for zone in kw)) / sum(kw.values())
        charge = {zone: own[zone] + stamp for zone in kw}
        if year >= settings["floor_from_year"]:
            collected = sum(max(0, charge[zone]) * kw[zone] for zone in kw)
            charge = {zone: max(0, charge[zone]) * target / collected for zone in kw}
        charges |= {(year, zone, side): value for zone, value in charge.items()}
    return charges
