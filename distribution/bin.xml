<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>bin</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <files>
    <file>
      <source>../distribution/otol</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>../distribution/start.sh</source>
      <outputDirectory>lib</outputDirectory>
    </file>
    <!-- For a cluster. It stays out of lib, which holds the same classes. -->
    <file>
      <source>${project.build.directory}/${project.artifactId}-${project.version}-job.jar</source>
    </file>
  </files>

  <fileSets>
    <fileSet>
      <directory>..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>README.md</include>
        <include>CHANGELOG.md</include>
        <include>docs/**</include>
        <include>docker/*.yaml</include>
        <include>example/sales.*</include>
        <include>example/receipts.csv</include>
        <include>example/requests.csv.gz</include>
        <include>example/pom.xml</include>
        <include>example/src/**</include>
      </includes>
    </fileSet>
  </fileSets>

  <!-- No one scope holds both the provided jars and the compression codecs. -->
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <scope>runtime</scope>
    </dependencySet>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <scope>provided</scope>
      <useProjectArtifact>false</useProjectArtifact>
    </dependencySet>
  </dependencySets>
</assembly>
