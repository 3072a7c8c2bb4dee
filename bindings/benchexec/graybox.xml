<?xml version="1.0"?>
<!-- Run from the repository's root, with that folder on PYTHONPATH. Name your own tasks in <include>. -->
<benchmark tool="bindings.benchexec.graybox" timelimit="60 s" memlimit="4 GB" cpuCores="1">
  <rundefinition name="default"/>
  <tasks name="samples">
    <include>tasks/*.yml</include>
    <propertyfile>satisfiable.prp</propertyfile>
  </tasks>
</benchmark>
