"""The operators' XML, made up from the tags that public parsers read."""

SITE, OTHER_SITE, PLANT = "0700000000000000000001", "0700000000000000000002", "71234"


def items(**values):
    return "".join(f"<{tag}>{value}</{tag}>\n" for tag, value in values.items() if value is not None)


def listed(number, *rows):
    inner = "".join(f"<JPMR{number:05}>\n{row}</JPMR{number:05}>\n" for row in rows)
    return f"<JPM{number:05}>\n{inner}</JPM{number:05}>\n"


def message(body, encoding="UTF-8"):
    head = f"<JPMGH>{items(JPC19='240724010000')}</JPMGH>"
    return f'<?xml version="1.0" encoding="{encoding}"?>\n<SBD-MSG><JPMGRP>{head}<JPTRM>\n{items(JP06111="髙ﾐﾎﾝ送配電①")}{body}</JPTRM></JPMGRP></SBD-MSG>\n'


def fixed_site(site, kwh, flag=0):
    slots = listed(14, *(items(JP06219=f"{slot:02}", JP06424=value, JP06425=7) for slot, value in kwh.items()))
    meters = listed(11, items(JP06408="A1"))
    return items(JP06400=site, JP06405=flag) + meters + listed(13, items(JP06423="20240723") + slots) + items(JP06426=9)


def fixed(kwh, *others):
    return listed(10, fixed_site(SITE, kwh), *others)


def daily(kwh, tag="JP06123", flag=0):
    slots = (
        items(JP06219=f"{slot:02}") + listed(11, items(JP06400=SITE, JP06122=flag, **{tag: value}))
        for slot, value in kwh.items()
    )
    return items(JP06116="20240723") + listed(10, *slots)


def one_slot(slot, kwh):
    return items(JP06116="20240723", JP06219=slot) + listed(10, items(JP06400=SITE, JP06122=0, JP06123=kwh))


def plan(kwh, groups=1):
    slots = listed(17, *(items(JP06219=f"{slot:02}", JP06231=value, JP06232=99) for slot, value in kwh.items()))
    group = (
        items(JP06300="G0001")
        + listed(15, items(JP06219="01", JP06307=8, JP06231=8))
        + listed(16, items(JP06186=PLANT) + slots)
    )
    return (
        items(JP06171="20240723")
        + listed(14, *[group] * groups)
        + listed(18, listed(19, items(JP06219="01", JP06319=8)))
    )
