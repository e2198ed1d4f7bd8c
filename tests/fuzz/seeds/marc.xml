<collection xmlns="http://www.loc.gov/MARC21/slim">
<record><leader>00000nam a2200000 a 4500</leader>
<controlfield tag="001">m1</controlfield>
<controlfield tag="008">850101s1985    xx            000 0 eng d</controlfield>
<datafield tag="020" ind1=" " ind2=" "><subfield code="a">9780000000002 (pbk.)</subfield></datafield>
<datafield tag="041" ind1="0" ind2=" "><subfield code="a">engdan</subfield></datafield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Quill, Marta,</subfield>
<subfield code="d">1901-1975,</subfield><subfield code="4">aut</subfield></datafield>
<datafield tag="245" ind1="1" ind2="4"><subfield code="6">880-01</subfield>
<subfield code="a">The fog :</subfield><subfield code="b">a life /</subfield></datafield>
<datafield tag="260" ind1=" " ind2=" "><subfield code="a">Orbeck :</subfield>
<subfield code="b">Lantern,</subfield><subfield code="c">c1985.</subfield></datafield>
<datafield tag="561" ind1="0" ind2=" "><subfield code="a">A gift.</subfield></datafield>
<datafield tag="650" ind1=" " ind2="0"><subfield code="a">Harbours</subfield>
<subfield code="z">Orbeck.</subfield></datafield>
<datafield tag="711" ind1="2" ind2=" "><subfield code="a">Tide Days</subfield>
<subfield code="t">Papers</subfield></datafield>
<datafield tag="856" ind1="4" ind2="0"><subfield code="u">http://example.org/fog</subfield></datafield>
<datafield tag="880" ind1="1" ind2="0"><subfield code="6">245-01/(N</subfield>
<subfield code="a">Туман</subfield></datafield>
</record>
</collection>
