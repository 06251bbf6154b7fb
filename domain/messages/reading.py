"""The question that each named reading answers."""

TEXTS = {
    "late_first_registration": (
        "Does a week's first price, registered after the deadline, count as a change?",
        "期限後に出された週の最初の単価を、変更として扱うか",
    ),
    "emergency_energy": (
        "Is emergency energy all output above the threshold, or only the upward adjustment above it?",
        "需給ひっ迫対応電力量は、基準を超える出力の全部か、上げ調整のうち基準を超える部分か",
    ),
    "start_netting": (
        "Are planned and actual starts netted over the contract, or unit by unit?",
        "計画と実績の起動費を、契約全体で差し引くか、電源ごとに差し引くか",
    ),
    "business_tax_scope": (
        "Is business tax added to every line, or only to those that the article lists?",
        "事業税相当額をすべての料金に加えるか、条文が挙げる料金だけに加えるか",
    ),
    "business_tax_formula": (
        "Is business tax grossed up, amount × r / (1 − r), or plain, amount × r?",
        "事業税相当額は 金額 × r / (1 − r) か、金額 × r か",
    ),
    "pumping_basis": (
        "Does the operator pay for all pumped energy, or only for that beyond the plan?",
        "揚水運転費の対象は、揚水電力量の全部か、計画を超える部分か",
    ),
    "threshold_order": (
        "Is a shortfall tested against 10% before it is rounded, or after?",
        "未達割合を10%と比べるのは、四捨五入の前か後か",
    ),
    "penalty_cap": (
        "Does the annual cap hold for each unit, or for the contract?",
        "ペナルティの年間上限は、設備ごとか、契約全体か",
    ),
    "energy_netting": (
        "Is energy netted over each dispatch, or taken slot by slot?",
        "調整電力量を指令ごとに通算するか、コマごとに扱うか",
    ),
    "energy_tax_base": (
        "Is business tax on the net energy charge, or on the up and down charges apart?",
        "事業税相当額は差引後の料金にかけるか、上げと下げに別々にかけるか",
    ),
    "short_notice": (
        "Is a dispatch with under three hours' notice judged from the third hour, or not binding?",
        "3時間前より遅い指令は、3時間後から判定するか、対象外とするか",
    ),
    "outage_rebate_base": (
        "Is the outage rebate on the annual fee, or on the fee with consumption tax?",
        "停止割戻料金の基礎は、年間料金か、消費税等を含む額か",
    ),
    "mean_price_rounding": (
        "Are monthly mean spot prices rounded to the sen?",
        "月平均のエリアプライスを銭単位に四捨五入するか",
    ),
    "damages_taxable": ("Do damages bear consumption tax?", "違約金に消費税等をかけるか"),
    "annual_exclusion": (
        "Does each annual test leave out the monthly differences of its own kind, or of both?",
        "年間の判定から除く月間の差は、同じ種類だけか、超過と未達の両方か",
    ),
    "annual_excess_price": (
        "Is annual excess priced in the month that first passed the ceiling, or month by month?",
        "年間超過の単価は、最初に上限を超えた月のものか、各月のものか",
    ),
}
