"""What the thesis concludes, and what we found."""

from epitext.papers._findings import Conclusion, Finding

CONCLUSIONS = (
    Conclusion(
        "The thesis's formula gives its model's R₀, the number of people that one case infects "
        "when nobody is immune.",
        "holds",
        "The formula is exact, apart from its labels. It numbers three of the infectious groups "
        "differently from the thesis's formula for new infections.",
        ("order-of-weights",),
        chapter=6,
        source="Section 2.2",
        rows=(
            "R₀, from the force of infection as printed",
            "Transfers v between the infected compartments",
        ),
    ),
    Conclusion(
        "Herd immunity (enough immune people to stop a disease) is no option for North Cyprus.",
        "does not follow",
        "The view may be right, but the argument for it fails. The thesis finds that the disease "
        "spread even while each case infected fewer than one person. The formula that it uses for "
        "that number really gives the share of people who must be immune, which is always below 1.",
        ("threshold-as-rt",),
        chapter=6,
        source="Section 2.2, Conclusion",
        rows=("Effective reproduction number", "1 − 1/R₀ is always below 1"),
    ),
    Conclusion(
        "For controlling the disease in North Cyprus, each day's R₀ is a better guide than the "
        "thesis's “effective reproduction number”.",
        "holds",
        "The thesis's daily R₀ allows for the measures in force. While it is below 1, cases "
        "decline. Where few people are immune, cases grow while it is clearly above 1.",
        chapter=6,
        source="Section 2.2",
        rows=("Value of R₀ below which *",),
    ),
    Conclusion(
        "The precautions taken in North Cyprus brought its epidemic under control until the end of "
        "August 2020.",
        "cannot be judged",
        "The thesis's model can behave in this way, but we have neither its parameter values nor "
        "its daily cases.",
        chapter=6,
        source="Section 2.2",
        rows=("Daily R₀, *", "Cases * lockdown"),
    ),
    Conclusion(
        "To November 2020, Sweden had more cases than its neighbours, and more deaths above the "
        "usual number.",
        "holds",
        "Sweden also had the most cases per person. It had the most extra deaths on both of our "
        "estimates of the usual number.",
        chapter=6,
        source="Section 2.2",
        rows=("Nordic country with *",),
    ),
    Conclusion(
        "Sweden, which took fewer measures, proves that relying on herd immunity is the wrong way "
        "to fight COVID-19.",
        "does not follow",
        "The view may be right, but even similar countries may differ in more than their measures.",
        ("four-countries",),
        chapter=6,
        source="Section 2.2, Conclusion",
        rows=("Sweden's experience shows *",),
    ),
    Conclusion(
        "The thesis's statistical model can find each country's death rate and its unrecorded "
        "cases.",
        "holds in part",
        "It finds the deaths per reported case, though its figures fit earlier dates than stated. "
        "The unrecorded cases depend on assuming how deadly the disease is.",
        ("week-in-may",),
        chapter=7,
        source="Section 3.2",
        rows=("Posterior of the ratio r of deaths to cases", "Countries whose *"),
    ),
    Conclusion(
        "That model's “expected death rates” differ hugely from those that countries announced.",
        "does not follow",
        "The “expected” values are not death rates. They estimate the share of cases that are "
        "reported.",
        ("ascertainment-as-death-rate",),
        chapter=7,
        source="Section 3.2, Conclusion",
        rows=("Countries whose E *",),
    ),
)

FINDINGS = (
    Finding(
        "threshold-as-rt",
        "conclusion",
        "The thesis's formula for how many people a case infects, allowing for immunity, really "
        "gives the share who must be immune to stop the spread.",
        "The thesis finds its “effective reproduction number” always below 1 while the disease "
        "spreads, and argues from this conflict. But its formula gives the share who must be "
        "immune, and a share is always below 1. So there is no conflict. The thesis's advice to "
        "watch the daily R₀ remains sound.",
        chapter=6,
    ),
    Finding(
        "four-countries",
        "conclusion",
        "Comparing four countries cannot prove what caused their deaths.",
        "Sweden took fewer measures than three neighbours, chosen for their likeness to it, and "
        "had more deaths. The thesis says that this proves it wrong to rely on herd immunity. The "
        "data fit that view, but the countries may also have differed in how many infections "
        "arrived early, or in how well care homes were protected.",
        chapter=6,
    ),
    Finding(
        "ascertainment-as-death-rate",
        "conclusion",
        "The “expected death rates” are really the shares of cases that are reported.",
        "The thesis compares two columns of its table as announced and expected death rates. In "
        "all 59 rows, the “expected” value is about 1.38% divided by the announced one, capped at "
        "1. That is the share of cases that are reported, if 1.38% of all cases die. So the column "
        "points to unrecorded cases, as the thesis also says, but not to unrecorded deaths.",
        chapter=7,
    ),
    Finding(
        "week-in-may",
        "result",
        "The death rates of 59 countries fit a week in May, before the stated period.",
        "The thesis dates its study from July to November 2020. Recomputed for the week to 23 May, "
        "49 of its 59 death rates come within 10%, and for no week of the stated period do more "
        "than 9. By the end of November the typical rate was less than half as high.",
        chapter=7,
    ),
    Finding(
        "order-of-weights",
        "slip",
        "Two formulas label the infectiousness of three groups in different orders.",
        "The formula for new infections gives its first three weights to the moderately ill, the "
        "severely ill and the quarantined. The formula for R₀ is exactly right if the quarantined "
        "come first. Only the labels differ, but anyone who reuses the formula must match them.",
        chapter=6,
    ),
    Finding(
        "falling-deaths",
        "slip",
        "Fewer deaths need not mean a milder virus.",
        "In an aside, the thesis offers mutation as a possible reason why Sweden's deaths fell "
        "back towards the usual number. Fewer infections would explain the fall as well, and the "
        "thesis has no data that could tell the two explanations apart. Neither its abstract nor "
        "its conclusion rests on the remark.",
        chapter=6,
    ),
    Finding(
        "sign-of-delay",
        "slip",
        "One formula puts the deaths before their cases.",
        "The thesis estimates a day's true cases from earlier deaths, going back by the mean delay "
        "from case to death. It should go forward by that delay. No printed number uses this "
        "formula.",
        chapter=7,
    ),
    Finding(
        "binomial-as-prior",
        "slip",
        "In Bayes' theorem, the text calls the likelihood the prior.",
        "The abstract and Section 3.2 call the binomial distribution of deaths the prior. In the "
        "thesis's own equation (3.6), which is right, it is the likelihood. The prior for the "
        "death rate is left unstated, and matters little where deaths are many.",
        chapter=7,
    ),
)
