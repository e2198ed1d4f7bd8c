from tests.samples import cxtm
from tests.topicmaps.maps import XTM1

CORE = "http://www.topicmaps.org/xtm/1.0/core.xtm#"


def test_in_xtm1_class_instance_becomes_type_instance(file):
    def indicator(name):
        return f'<subjectIndicatorRef xlink:href="{CORE}{name}"/>'

    members = "".join(
        f'<member><roleSpec>{indicator(role)}</roleSpec><topicRef xlink:href="#{player}"/></member>'
        for role, player in (("class", "person"), ("instance", "marta"))
    )
    old = XTM1.format(
        f"<association><instanceOf>{indicator('class-instance')}</instanceOf>{members}</association>"
    )
    assert cxtm(file("a.xtm", old)) == cxtm(file("a.ctm", "marta isa person ."))
