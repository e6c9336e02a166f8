<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.downspout</groupId>
    <artifactId>downspout-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../pom.xml</relativePath>
  </parent>
  <artifactId>compatibility</artifactId>
  <description>Holds the build to what the last release promised.</description>
  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>
  <dependencies>
    <!-- It brings every library module. One that it does not bring has to be listed here. -->
    <dependency>
      <groupId>io.downspout</groupId>
      <artifactId>storm-cli</artifactId>
    </dependency>
    <dependency>
      <groupId>io.downspout</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
      <version>${asm.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm-analysis</artifactId>
      <version>${asm.version}</version>
    </dependency>
  </dependencies>
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
