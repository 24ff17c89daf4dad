<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">
  <siteinfo>
    <sitename>Sample Wiki</sitename>
    <dbname>samplewiki</dbname>
    <base>https://wiki.example.org/wiki/Main_Page</base>
    <case>first-letter</case>
    <namespaces>
      <namespace key="0" case="first-letter" />
      <namespace key="1" case="first-letter">Talk</namespace>
      <namespace key="6" case="first-letter">File</namespace>
      <namespace key="10" case="first-letter">Template</namespace>
      <namespace key="14" case="first-letter">Category</namespace>
    </namespaces>
  </siteinfo>
  <page>
    <title>Fresnel lens</title>
    <ns>0</ns>
    <id>1</id>
    <revision>
      <id>101</id>
      <timestamp>2026-02-01T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="2492" xml:space="preserve">{{Short description|Thin lens made of concentric rings}}
{{Infobox invention
| name = Fresnel lens
| inventor = [[Augustin-Jean Fresnel]]
| first_use = 1823
}}
A '''Fresnel lens''' is a [[lens]] cut into concentric rings, so that it gathers light as well as a much thicker lens while using only a fraction of the glass. It is named after the French physicist [[Augustin-Jean Fresnel]], who developed it for [[lighthouse]]s in the early nineteenth century.&lt;ref&gt;{{cite book |last=Fresnel |first=Augustin |title=Mémoire sur un nouveau système d'éclairage des phares |year=1822}}&lt;/ref&gt;

== How it works ==
Light changes direction only where it enters or leaves the glass. The material between the two surfaces adds weight and absorbs some of the light, but does nothing to focus it. A Fresnel lens keeps the slope of the curved surface and throws away the bulk behind it. Each ring is in effect a narrow [[Prism (optics)|prism]], tilted a little more steeply than its inner neighbour, and together the rings bend the rays from one lamp into a nearly parallel beam. The steps between the rings scatter some light, so the picture that such a lens forms is never as sharp as that of an ordinary one.

== In lighthouses ==
Before these lenses arrived, the best lighthouses used oil lamps backed by polished metal mirrors, which lost about half of the light that fell on them. The first Fresnel apparatus was lit in 1823 in the [[Cordouan Lighthouse]], at the mouth of the [[Gironde estuary]], and could be seen from more than {{convert|30|km|mi}} away. Later designs added rings of reflecting prisms above and below the lamp, to catch rays that would otherwise have escaped towards the sky or the floor.

Lighthouse lenses were sorted into ''orders'' by their [[focal length]]. A lens of the first order, with a focal length of 920&amp;nbsp;millimetres, stands taller than a person and was meant for major landfall lights. The small sixth order served piers and harbour entrances. Heavy rotating lenses were often floated on a bath of [[Mercury (element)|mercury]], where they turned so freely that a keeper could move several tonnes with one hand.

== Other uses ==
Today most Fresnel lenses are pressed from sheets of clear plastic. They are found in overhead projectors, traffic signals, stage lamps, pocket magnifiers and virtual reality headsets, and they concentrate sunlight onto small [[solar cell]]s. In each case low weight and low cost matter more than a perfect image.

[[Category:Optics]]</text>
    </revision>
  </page>
  <page>
    <title>Stepped lens</title>
    <ns>0</ns>
    <id>2</id>
    <revision>
      <id>102</id>
      <timestamp>2026-02-02T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="2519" xml:space="preserve">{{Merge to|Fresnel lens}}
&lt;!-- Copied from the article on the Fresnel lens. --&gt;
{{Infobox invention
| name = Fresnel lens
| inventor = [[Augustin-Jean Fresnel]]
| first_use = 1823
}}
A '''stepped lens''' is a [[lens]] cut into concentric rings, so that it gathers light as well as a much thicker lens while using only a fraction of the glass. It is also named after the French physicist [[Augustin-Jean Fresnel]], who developed it for [[lighthouse]]s in the early nineteenth century.&lt;ref&gt;{{cite book |last=Fresnel |first=Augustin |title=Mémoire sur un nouveau système d'éclairage des phares |year=1822}}&lt;/ref&gt;

== How it works ==
Light changes direction only where it enters or leaves the glass. The material between the two surfaces adds weight and absorbs some of the light, but does nothing to focus it. A Fresnel lens keeps the slope of the curved surface and throws away the bulk behind it. Each ring is in effect a narrow [[Prism (optics)|prism]], tilted a little more steeply than its inner neighbour, and together the rings bend the rays from one lamp into a nearly parallel beam. The steps between the rings scatter some light, so the picture that such a lens forms is never as sharp as that of an ordinary one.

== In lighthouses ==
Before these lenses arrived, the best lighthouses used oil lamps backed by polished metal mirrors, which lost about half of the light that fell on them. The first Fresnel apparatus was lit in 1823 in the [[Cordouan Lighthouse]], at the mouth of the [[Gironde estuary]], and could be seen from more than {{convert|30|km|mi}} away. Later designs added rings of reflecting prisms above and below the lamp, to catch rays that would otherwise have escaped towards the sky or the floor.

Lighthouse lenses were sorted into ''orders'' by their [[focal length]]. A lens of the first order, with a focal length of 920&amp;nbsp;millimetres, stands taller than a person and was meant for major landfall lights. The small sixth order served piers and harbor entrances. Heavy rotating lenses were often floated on a bath of [[Mercury (element)|mercury]], where they turned so freely that a keeper could move several tonnes with one hand.

== Other uses ==
Today most Fresnel lenses are pressed from sheets of clear plastic. They are found in overhead projectors, traffic signals, stage lamps, pocket magnifiers and virtual reality headsets, and they concentrate sunlight onto small [[solar cell]]s. In each case low weight and low cost matter more than a perfect image.

[[Category:Optics]]</text>
    </revision>
  </page>
  <page>
    <title>Lighthouse lens</title>
    <ns>0</ns>
    <id>3</id>
    <redirect title="Fresnel lens" />
    <revision>
      <id>103</id>
      <timestamp>2026-02-03T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="26" xml:space="preserve">#REDIRECT [[Fresnel lens]]</text>
    </revision>
  </page>
  <page>
    <title>Talk:Fresnel lens</title>
    <ns>1</ns>
    <id>4</id>
    <revision>
      <id>104</id>
      <timestamp>2026-02-04T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="105" xml:space="preserve">== Merge ==
[[Stepped lens]] is almost word for word a copy of this article. It should become a redirect.</text>
    </revision>
  </page>
  <page>
    <title>Lighthouse</title>
    <ns>0</ns>
    <id>5</id>
    <revision>
      <id>105</id>
      <timestamp>2026-02-05T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1395" xml:space="preserve">A '''lighthouse''' is a tower that carries a powerful lamp to guide ships at night. It may mark a dangerous reef, a headland or the way into a harbour.

== History ==
The most famous lighthouse of the ancient world stood on the island of [[Pharos]] at [[Alexandria]]. It was built in the third century BC, rose to about {{convert|100|m|ft}}, and survived for some fifteen centuries before earthquakes brought it down. Its name became the word for a lighthouse in several languages, such as the French {{lang|fr|phare}} and the Italian {{lang|it|faro}}. The Roman [[Tower of Hercules]] in north-western Spain is still in service.

Building on rocks washed by the open sea became practical in the eighteenth century. For his tower on the [[Eddystone Rocks]], finished in 1759, [[John Smeaton]] dovetailed blocks of stone into one another and set them in a lime that hardens under water. He took the tapering outline from the trunk of an oak.

== Telling lights apart ==
A light is useful only if the sailor knows which one it is. Each station therefore shows its own pattern of flashes and pauses, called its ''characteristic'', which is printed on charts. By day, painted bands or spirals do the same job. Since the 1820s the beam has usually been formed by a [[Fresnel lens]]. Nearly all lighthouses now run without keepers, and serve as a check on satellite navigation.

[[Category:Navigation]]</text>
    </revision>
  </page>
  <page>
    <title>Honey bee</title>
    <ns>0</ns>
    <id>6</id>
    <revision>
      <id>106</id>
      <timestamp>2026-02-06T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1412" xml:space="preserve">{{Taxobox|name=Western honey bee|genus=Apis|species=A. mellifera}}
A '''honey bee''' is a social insect of the genus ''Apis'', known for building combs of wax and filling them with [[honey]]. The western honey bee, ''Apis mellifera'', is kept on every continent except [[Antarctica]].

== The colony ==
In summer a colony holds one queen, some hundreds of drones and tens of thousands of workers. The queen may lay well over a thousand eggs in a day. Fertilised eggs become females and unfertilised eggs become males. A worker changes jobs as she ages: she first cleans cells and feeds larvae, then builds comb and guards the entrance, and spends only the last weeks of her life gathering nectar and pollen.

== The waggle dance ==
A forager that has found a rich patch of flowers tells her nest mates where it is by dancing on the vertical comb. She runs in a straight line while shaking her body, circles back, and repeats the run many times. The angle between the run and the vertical gives the direction of the food relative to the sun, and the duration of the run gives its distance. [[Karl von Frisch]] decoded this signal, and shared the Nobel Prize in Physiology or Medicine in 1973.

== Winter ==
Honey bees do not hibernate. They crowd into a tight cluster around the queen and make heat by shivering their flight muscles, living on stored honey until the first flowers of spring.

[[Category:Insects]]</text>
    </revision>
  </page>
  <page>
    <title>Printing press</title>
    <ns>0</ns>
    <id>7</id>
    <revision>
      <id>107</id>
      <timestamp>2026-02-07T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1441" xml:space="preserve">[[File:Hand press.svg|thumb|A wooden hand press]]
A '''printing press''' is a machine that transfers ink from type to paper by pressure. The press that [[Johannes Gutenberg]] built in [[Mainz]] around 1450 made books cheap enough to change how knowledge spread through Europe.

== Before Gutenberg ==
Printing itself is much older. Texts were printed from carved wooden blocks in China under the [[Tang dynasty]], and [[Bi Sheng]] made movable type of baked clay in the eleventh century. The oldest surviving book printed with movable metal type, the ''[[Jikji]]'', was made in Korea in 1377.

== Gutenberg's method ==
Gutenberg, who had worked with metals, joined several crafts into one process. A hand mould let him cast thousands of matching letters from an alloy of lead. An ink based on oil clung to the metal where the watery ink of the scribes would have run off. A screw press, of the kind long used for grapes and olives, pushed the sheet evenly against the type. His [[Gutenberg Bible|Bible]] was finished by about 1455, in an edition of roughly 180 copies.

== Effects ==
By 1500 presses were at work in more than two hundred European towns, and had turned out millions of volumes. Because every copy of an edition was alike, scholars in distant cities could cite the same page and correct the same error. The design changed little until iron frames and steam power arrived in the early nineteenth century.

[[Category:Printing]]</text>
    </revision>
  </page>
  <page>
    <title>Plate tectonics</title>
    <ns>0</ns>
    <id>8</id>
    <revision>
      <id>108</id>
      <timestamp>2026-02-08T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1297" xml:space="preserve">'''Plate tectonics''' is the theory that the rigid outer shell of the [[Earth]] is broken into plates, which move over the hotter and weaker rock below at a few centimetres a year. It explains why earthquakes, volcanoes and mountain ranges lie in narrow belts.

== Boundaries ==
{| class=&quot;wikitable&quot;
! Boundary !! Motion !! Example
|-
| Divergent || apart || [[Mid-Atlantic Ridge]]
|-
| Convergent || together || [[Andes]]
|-
| Transform || sideways || [[San Andreas Fault]]
|}
New ocean floor forms where plates pull apart and molten rock rises to fill the gap. As it ages it cools and grows denser, until at last it sinks back into the [[Mantle (geology)|mantle]] at a deep trench. Continents are too light to sink, so when two of them meet they crumple. The [[Himalayas]] are the result of such a collision between India and Asia.

== Discovery ==
[[Alfred Wegener]] argued in 1912 that the continents had once been joined, pointing to matching coastlines, rocks and fossils on the two sides of the Atlantic. Most geologists rejected the idea because he could name no force able to move them. Opinion turned in the 1960s, when surveys showed that the sea floor carries magnetic stripes which mirror each other across the ridges, like a tape recording of its own spreading.

[[Category:Geology]]</text>
    </revision>
  </page>
  <page>
    <title>Photosynthesis</title>
    <ns>0</ns>
    <id>9</id>
    <revision>
      <id>109</id>
      <timestamp>2026-02-09T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1196" xml:space="preserve">'''Photosynthesis''' is the process by which plants, [[algae]] and some bacteria use the energy of light to build sugars. In its common form it consumes water and carbon dioxide (CO&lt;sub&gt;2&lt;/sub&gt;) and releases [[oxygen]].

== Two stages ==
In plants the work is done inside [[chloroplast]]s. The green pigment [[chlorophyll]] absorbs mostly red and blue light, and the captured energy is used to split water and to charge two carrier molecules, ATP and NADPH. The oxygen that is given off comes from the water, not from the carbon dioxide.

In the second stage, the [[Calvin cycle]], those carriers drive the assembly of sugar. The enzyme [[RuBisCO|rubisco]] attaches carbon dioxide to a molecule with five carbon atoms. It is slow, and sometimes seizes oxygen by mistake, so leaves make it in enormous amounts. Maize and sugar cane lessen the waste by pumping carbon dioxide towards the enzyme, while many desert plants open their pores only at night.

== Effect on the planet ==
The early atmosphere held almost no free oxygen. [[Cyanobacteria]] changed that about 2.4&amp;nbsp;billion years ago, and chloroplasts descend from such bacteria that came to live inside larger cells.

[[Category:Botany]]</text>
    </revision>
  </page>
  <page>
    <title>Sourdough</title>
    <ns>0</ns>
    <id>10</id>
    <revision>
      <id>110</id>
      <timestamp>2026-02-10T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1120" xml:space="preserve">'''Sourdough''' is bread raised by a living culture of wild [[yeast]]s and [[lactic acid bacteria]] instead of baker's yeast. For most of history it was the usual way to leaven a loaf.

== The starter ==
The culture, called a starter, begins as nothing more than flour and water. Microbes from the grain and the bakery multiply in the paste, and regular feeding with fresh flour favours those that tolerate acid. After a week or two the mixture rises and falls on a steady rhythm. The baker uses part of it for each batch and keeps the rest, so one starter can be maintained for many years.

== In the dough ==
The yeasts give off [[carbon dioxide]], which is trapped by the elastic network of [[gluten]] and lifts the dough. The bacteria make lactic and acetic acid, which give the bread its taste and slow the growth of mould. Acidity matters most for [[rye]], because it restrains enzymes that would otherwise break down the starch during baking and leave a sticky crumb. Fermentation takes much longer than with commercial yeast, and many bakers let the shaped loaves rest overnight in the cold.

[[Category:Breads]]</text>
    </revision>
  </page>
  <page>
    <title>Naturally leavened bread</title>
    <ns>0</ns>
    <id>11</id>
    <revision>
      <id>111</id>
      <timestamp>2026-02-11T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1142" xml:space="preserve">'''Naturally leavened bread''' is bread raised by a living culture of wild [[yeast]]s and [[lactic acid bacteria]] instead of baker's yeast. For most of history it was the usual way to leaven a loaf.

== The starter ==
The culture, called a starter, begins as nothing more than flour and water. Microbes from the grain and the bakery multiply in the paste, and regular feeding with fresh flour favours those that tolerate acid. After a week or two the mixture rises and falls on a steady rhythm. The baker uses part of it for each batch and keeps the rest, so one starter can be maintained for many years.

== In the dough ==
The yeasts give off [[carbon dioxide]], which is trapped by the elastic network of [[gluten]] and lifts the dough. The bacteria make lactic and acetic acid, which give the bread its taste and slow the growth of mold. Acidity matters most for [[rye]], because it restrains enzymes that would otherwise break down the starch during baking and leave a sticky crumb. Fermentation takes much longer than with commercial yeast, and many bakers let the shaped loaves rest overnight in the refrigerator.

[[Category:Breads]]</text>
    </revision>
  </page>
  <page>
    <title>Rosetta Stone</title>
    <ns>0</ns>
    <id>12</id>
    <revision>
      <id>112</id>
      <timestamp>2026-02-12T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1161" xml:space="preserve">The '''Rosetta Stone''' is a slab of dark [[granodiorite]] that bears one decree in three scripts: Egyptian [[Egyptian hieroglyphs|hieroglyphs]], the everyday Egyptian script called Demotic, and Greek. The decree was issued by priests at [[Memphis, Egypt|Memphis]] in 196&amp;nbsp;BC in honour of the young king [[Ptolemy V]].

== Discovery ==
French soldiers found the stone in 1799 while strengthening a fort near Rashid ({{lang-fr|Rosette}}) in the Nile delta. It passed to the British after the French surrender in Egypt, and has been shown in the [[British Museum]] since 1802. Egyptian campaigners have repeatedly asked for its return.

== Decipherment ==
Nobody had been able to read hieroglyphs for about fourteen centuries, but scholars could read the Greek, which states that all three texts say the same thing. [[Thomas Young (scientist)|Thomas Young]] worked out some of the signs that spell the name of Ptolemy inside an oval frame. In 1822 [[Jean-François Champollion]], who knew [[Coptic language|Coptic]], announced a table of sound signs, and he went on to show that the script mixes signs for sounds with signs for meanings.

[[Category:Writing]]</text>
    </revision>
  </page>
  <page>
    <title>Tide</title>
    <ns>0</ns>
    <id>13</id>
    <revision>
      <id>113</id>
      <timestamp>2026-01-13T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="56" xml:space="preserve">The '''tide''' is the rise and fall of the sea. {{stub}}</text>
    </revision>
    <revision>
      <id>114</id>
      <timestamp>2026-02-13T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1047" xml:space="preserve">The '''tide''' is the regular rise and fall of the sea caused by the gravity of the [[Moon]] and the [[Sun]]. Most coasts see two high waters a day, about 12&amp;nbsp;hours and 25&amp;nbsp;minutes apart.

== Cause ==
The Moon pulls more strongly on the near side of the Earth than on its centre, and more strongly on the centre than on the far side. This difference stretches the oceans along the line between the two bodies. The Sun is far more massive but also far more distant, and its effect is a little under half as large.
* At new and full moon the two effects add up, giving the large ''spring tides''.
* At the quarters they partly cancel, giving the small ''neap tides''.

== Local differences ==
The shape of a basin matters as much as astronomy. The [[Mediterranean Sea]] has hardly any tide, while water in Canada's [[Bay of Fundy]] sloshes nearly in step with the Moon and can rise by {{convert|16|m|ft}}. Friction from the tides is slowly lengthening the day, and the Moon is receding by almost four centimetres a year.

[[Category:Oceans]]</text>
    </revision>
  </page>
  <page>
    <title>Morse code</title>
    <ns>0</ns>
    <id>14</id>
    <revision>
      <id>115</id>
      <timestamp>2026-02-14T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1011" xml:space="preserve">'''Morse code''' represents letters and digits as sequences of short and long signals, called dots and dashes. It grew out of the electric [[Telegraphy|telegraph]] that [[Samuel Morse]] and [[Alfred Vail]] developed in the United States, whose line from Washington to Baltimore opened in 1844.

== Design ==
Common letters have the shortest codes: E is a single dot and T a single dash. In the international form a dash lasts as long as three dots, letters are separated by a silence of three dots, and words by a silence of seven. Skilled operators do not count the signals, but hear whole words as rhythms.

== Use ==
Because it needs only something that can be switched on and off, the code works by wire, radio, lamp or whistle. The distress signal [[SOS]] was chosen for its unmistakable pattern and is not an abbreviation. Satellite systems replaced Morse for distress calls at sea in 1999, but radio amateurs still use it, and many aviation beacons announce their names in it.

[[Category:Communication]]</text>
    </revision>
  </page>
  <page>
    <title>Sieve of Eratosthenes</title>
    <ns>0</ns>
    <id>15</id>
    <revision>
      <id>116</id>
      <timestamp>2026-02-15T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1009" xml:space="preserve">The '''sieve of Eratosthenes''' is a method for finding all [[prime number]]s up to a chosen limit. It is credited to [[Eratosthenes]] of Cyrene, who ran the Library of Alexandria in the third century BC and also estimated the size of the Earth.

== Method ==
# Write down the whole numbers from 2 to the limit.
# Take the smallest number that is neither circled nor crossed out, and circle it.
# Cross out all of its larger multiples.
# Repeat until every number is marked. The circled ones are the primes.

The crossing out for a prime &lt;math&gt;p&lt;/math&gt; can begin at its square, since every smaller multiple has a smaller prime factor and is already gone. For the same reason the work is finished once that square passes the limit. To find the 25 primes below 100, it is enough to strike the multiples of 2, 3, 5 and 7.

== On computers ==
The sieve needs no division, which makes it fast. Its weakness is memory, so practical programs treat one short segment of the numbers at a time.

[[Category:Algorithms]]</text>
    </revision>
  </page>
  <page>
    <title>Jaccard index</title>
    <ns>0</ns>
    <id>16</id>
    <revision>
      <id>117</id>
      <timestamp>2026-02-16T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1154" xml:space="preserve">The '''Jaccard index''' measures how alike two [[Set (mathematics)|sets]] are. It is the number of members that they share, divided by the number found in at least one of them:
: &lt;math&gt;J(A,B) = \frac{|A \cap B|}{|A \cup B|}&lt;/math&gt;
The index is 1 for equal sets and 0 for sets with nothing in common. The Swiss botanist [[Paul Jaccard]] used it at the start of the twentieth century to compare the plants of different alpine districts.

== Comparing texts ==
A document can be turned into a set by listing every run of a few consecutive words. Changing one word spoils only the runs that contain it, so a lightly edited copy keeps a high score, while two texts that merely share a subject score almost nothing.

Comparing every pair in a large collection would take too long. In 1997 [[Andrei Broder]] described a shortcut, now called [[MinHash]], which was used to find duplicate pages for the AltaVista search engine. If all possible members are put in a random order, the chance that two sets have the same first member equals their Jaccard index. A short list of such first members can therefore stand in for a whole document.

[[Category:Statistics]]</text>
    </revision>
  </page>
  <page>
    <title>Voyager 1</title>
    <ns>0</ns>
    <id>17</id>
    <revision>
      <id>118</id>
      <timestamp>2026-02-17T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="1122" xml:space="preserve">{{Italic title}}
'''''Voyager 1''''' is a space probe that [[NASA]] launched on 5&amp;nbsp;September 1977 to study the outer planets. It has travelled farther from the Earth than any other object made by people.

== Planets ==
The probe passed [[Jupiter]] in March 1979, where its pictures revealed erupting volcanoes on the moon [[Io (moon)|Io]], the first seen beyond the Earth. It reached [[Saturn]] in November 1980. A close look at the hazy moon [[Titan (moon)|Titan]] bent its path out of the plane of the planets, so the visits to Uranus and Neptune were left to its twin, ''[[Voyager 2]]''.

== Beyond ==
In 1990 it turned its camera back and photographed the Earth as a speck smaller than one pixel, the picture known as the ''[[Pale Blue Dot]]''. In August 2012 it crossed the [[heliopause]], where the wind from the Sun gives way to the gas between the stars. Its electricity comes from the heat of decaying [[plutonium]], and instruments have been switched off one by one as that supply fades. Fixed to its side is a gilded copper record with music, pictures and greetings in 55 languages.

[[Category:Spacecraft]]</text>
    </revision>
  </page>
  <page>
    <title>Template:Merge to</title>
    <ns>10</ns>
    <id>18</id>
    <revision>
      <id>119</id>
      <timestamp>2026-02-18T12:00:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="68" xml:space="preserve">''It has been suggested that this page be merged into [[{{{1}}}]].''</text>
    </revision>
  </page>
</mediawiki>
