<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE OAI-PMH [<!ENTITY town "Orbeck">]>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><request>http://example.org/oai</request><ListRecords>
<record><header><identifier>oai:example.org:1</identifier><datestamp>2020-01-02</datestamp></header>
<metadata><oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title xml:lang="en_GB">Fog & nets&nbsp;in &town; &#1; &#xD83D;&#xDE00; Quill&#146;s</dc:title>
<dc:description><![CDATA[a < b & c]]><!-- & --> 2 > 1</dc:description>
<dc:creator>Quill, Marta</dc:creator></oai_dc:dc></metadata></record>
<record><header status="deleted"><identifier>oai:example.org:2</identifier><datestamp>2020-01-03</datestamp></header></record>
<resumptionToken>a&b</resumptionToken></ListRecords></OAI-PMH>
