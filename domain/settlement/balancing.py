"""What the balancing families have in common: units that are metered against a plan or baseline."""

from domain.basics.time import Month
from domain.events.series import Meter
from domain.settlement.contract import Contract, SlotValues
from domain.settlement.deviation import Deviation


class BalancingContract(Contract):
    def kwh_by_slot(self, month: Month, unit: str | None) -> dict[str, SlotValues]:
        listed = next(each for each in self.terms.unit_list if each.id == unit)
        deviation = Deviation(self, listed.id, month, listed.metering)
        return {
            deviation.kind.TYPE: tuple(map(deviation.reference_kwh, month.slots)),
            Meter.TYPE: tuple(map(deviation.meter_kwh, month.slots)),
        }
