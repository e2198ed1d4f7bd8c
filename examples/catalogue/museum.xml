<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented harvest. Its people, places and faults are all made up. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"
         xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
         xmlns:dc="http://purl.org/dc/elements/1.1/">
  <responseDate>2024-10-01T09:00:00Z</responseDate>
  <request verb="ListRecords" metadataPrefix="oai_dc">https://museum.example.org/oai</request>
  <ListRecords>
    <record>
      <header>
        <identifier>oai:museum.example.org:1</identifier>
        <datestamp>2024-03-02</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Fishing fleet at Orbeck harbour</dc:title>
          <dc:creator>Quill, Marta, 1901-1975, photographer</dc:creator>
          <dc:publisher>Orbeck Maritime Museum</dc:publisher>
          <dc:date>1931-06-14</dc:date>
          <dc:subject>Fishing boats</dc:subject>
          <dc:subject>Harbours</dc:subject>
          <dc:type>Image</dc:type>
          <dc:language>en</dc:language>
          <dc:rights>Public domain</dc:rights>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:2</identifier>
        <datestamp>2024-03-02</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Net menders on the north quay</dc:title>
          <dc:creator>Marta Quill</dc:creator>
          <dc:publisher>Orbeck Maritime Museum.</dc:publisher>
          <dc:date>ca. 1934</dc:date>
          <dc:subject>Harbours</dc:subject>
          <dc:type>Image</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:3</identifier>
        <datestamp>2024-03-02</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>The lighthouse in fog</dc:title>
          <dc:creator>QUILL, MARTA</dc:creator>
          <dc:publisher>ORBECK MARITIME MUSEUM</dc:publisher>
          <dc:date>1936-02-30</dc:date>
          <dc:subject>Lighthouses</dc:subject>
          <dc:type>Image</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:4</identifier>
        <datestamp>2024-03-02</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:creator>Quill, Marta.</dc:creator>
          <dc:date>unknown</dc:date>
          <dc:description>Glass negative with no caption. A rowing boat, two men, and a dog.</dc:description>
          <dc:type>Image</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:5</identifier>
        <datestamp>2024-03-04</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Tide tables for the Orbeck estuary</dc:title>
          <dc:creator>Varga, Tom; Berg, Ludo van der</dc:creator>
          <dc:publisher>Ministry of Roads, Rivers and Rail</dc:publisher>
          <dc:date>1952</dc:date>
          <dc:type>Text</dc:type>
          <dc:language>en</dc:language>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:6</identifier>
        <datestamp>2024-03-04</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title xml:lang="en">Salt &amp; Rope</dc:title>
          <dc:title xml:lang="da">Salt og tovværk</dc:title>
          <dc:creator>Tom Varga</dc:creator>
          <dc:contributor>Ludo van der Berg (editor)</dc:contributor>
          <dc:date>1958/1961</dc:date>
          <dc:type>Text</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:7</identifier>
        <datestamp>2024-03-04</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Chart of the outer banks</dc:title>
          <dc:creator>[Unknown]</dc:creator>
          <dc:date>18th century</dc:date>
          <dc:type>Image</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:8</identifier>
        <datestamp>2024-03-05</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Regata programme</dc:title>
          <dc:creator>Orbeck Rowing Club</dc:creator>
          <dc:date>1966</dc:date>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header status="deleted">
        <identifier>oai:museum.example.org:9</identifier>
        <datestamp>2024-03-05</datestamp>
      </header>
    </record>
    <record>
      <header>
        <identifier>oai:museum.example.org:8</identifier>
        <datestamp>2024-09-17</datestamp>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Regatta programme</dc:title>
          <dc:creator>Orbeck Rowing Club</dc:creator>
          <dc:date>17/04/1966</dc:date>
          <dc:type>Text</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
  </ListRecords>
</OAI-PMH>
