<schema name="small" version="1.6">
  <uniqueKey>id</uniqueKey>
  <fieldType name="string" class="solr.StrField"/>
  <fieldType name="strings" class="solr.StrField" multiValued="true"/>
  <fieldType name="int" class="solr.IntPointField" docValues="true"/>
  <fieldType name="long" class="solr.LongPointField" docValues="true"/>
  <fieldType name="float" class="solr.FloatPointField" docValues="true"/>
  <fieldType name="date" class="solr.DatePointField" docValues="true"/>
  <fieldType name="boolean" class="solr.BoolField"/>
  <fieldType name="binary" class="solr.BinaryField"/>
  <field name="id" type="string" required="true"/>
  <field name="_version_" type="long" indexed="false" stored="false"/>
  <field name="tags" type="string" multiValued="true"/>
  <dynamicField name="*_s" type="string"/>
  <dynamicField name="*_ss" type="strings"/>
  <dynamicField name="*_many_s" type="string" multiValued="true"/>
  <dynamicField name="*_i" type="int"/>
  <dynamicField name="*_f" type="float"/>
  <dynamicField name="*_dt" type="date"/>
  <dynamicField name="*_b" type="boolean"/>
  <dynamicField name="*_stored" type="string" indexed="false"/>
  <dynamicField name="*_bin" type="binary" indexed="false"/>
</schema>
