<?xml version="1.0"?><!-- a --><mediawiki xml:lang="en"><siteinfo><dbname>enwiki</dbname><base>https://a.org/wiki/B</base>
<namespaces><namespace key="1">Talk</namespace></namespaces></siteinfo>
<page><title>É</title><ns>0</ns><id>1</id><revision><id>1</id><timestamp>2020</timestamp><model>wikitext</model>
<text bytes="1">a &lt;&#233;
==b==
<![CDATA[c&]]>
==b==
d</text></revision><revision><text deleted="deleted"/></revision></page>
<page><title>Talk:R</title><redirect/></page><page><title>S</title><revision><text>#REDIRECT [[T]]</text></revision></page></mediawiki>
