from dctm.normalisation.agents.mentions import active_period


def test_years_before_christ_are_not_taken_for_an_agents_years_after():
    assert active_period('"1842-1970"') == (1842, 1970)
    assert active_period('"500-400 BC"') == ()
