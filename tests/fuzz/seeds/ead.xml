<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
<eadheader><eadid>hb</eadid><filedesc><titlestmt><titleproper>Harbour Board</titleproper></titlestmt></filedesc></eadheader>
<archdesc level="fonds"><did><unitid>HB</unitid><unittitle>Orbeck <emph>Harbour</emph> Board</unittitle>
<unitdate normal="1910/1950" certainty="approximate">ca. 1910-1950</unitdate>
<origination label="creator"><persname normal="Quill, Marta" role="aut">Marta Quill</persname></origination>
<langmaterial><language langcode="eng">English</language></langmaterial></did>
<scopecontent><head>Scope</head><p>Minutes<lb/>and <emph audience="internal">letters</emph>.</p></scopecontent>
<controlaccess><subject source="lcsh">Harbours</subject><geogname>Orbeck</geogname></controlaccess>
<dsc><c01 id="s1" level="series"><did><unittitle>Minutes, <unitdate>1910</unitdate></unittitle>
<container type="box">7</container><dao xlink:href="http://example.org/scan"/></did>
<c02 level="file" audience="internal"><did><unittitle>Wages</unittitle></did></c02>
<c02 level="item"><did><unitdate datechar="digitized" normal="2019"/></did></c02>
</c01></dsc></archdesc>
</ead>
