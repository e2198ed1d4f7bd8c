<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<ListRecords>
<record><header><identifier>oai:prints.example.org:1</identifier><datestamp>2024-03-01</datestamp></header>
<metadata><dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/">
  <dc:title xml:lang="en">Fog over the north mole</dc:title>
  <dc:creator>Quill, Marta, 1901-1975</dc:creator>
  <dc:publisher>Orbeck Harbour Board</dc:publisher>
  <dc:subject>Harbours</dc:subject>
  <dc:date>1931</dc:date>
  <dc:type>Image</dc:type>
</dc></metadata></record>
<record><header><identifier>oai:prints.example.org:2</identifier><datestamp>2024-03-01</datestamp></header>
<metadata><dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/">
  <dc:title>Net lofts</dc:title>
  <dc:creator>Quill, M.</dc:creator>
  <dc:contributor>Varga, Tom</dc:contributor>
</dc></metadata></record>
</ListRecords>
</OAI-PMH>
