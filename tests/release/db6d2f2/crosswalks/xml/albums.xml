<albums><album no="a1">
  <photo no="a1-1" process="c">
    <caption>The north mole.</caption><taken>summer of 1931</taken><words>Fog, Moles</words><copy>a1-2</copy>
    <maker kind="p" role="camera" id="https://authorities.example.org/quill">
      <name>Quill, Marta</name><alias>Marta Varga</alias><born>1901</born><from>1925</from>
    </maker>
  </photo>
  <photo no="a1-2"><caption>The north mole, a later print</caption></photo>
</album></albums>
