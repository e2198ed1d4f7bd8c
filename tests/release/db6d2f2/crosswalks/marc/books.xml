<collection xmlns="http://www.loc.gov/MARC21/slim"><record>
  <leader>00000nam a2200000 a 4500</leader>
  <controlfield tag="001">b1</controlfield>
  <datafield tag="245" ind1="0" ind2="0"><subfield code="a">Tide tables</subfield></datafield>
  <datafield tag="950" ind1=" " ind2=" "><subfield code="a">the pilots</subfield></datafield>
  <datafield tag="951" ind1=" " ind2="7"><subfield code="a">Tides</subfield><subfield code="x">Tables</subfield></datafield>
  <datafield tag="951" ind1=" " ind2="4"><subfield code="a">Sea</subfield></datafield>
</record></collection>
