<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.canticle</groupId>
    <artifactId>canticle</artifactId>
    <version>1.2.0</version>
  </parent>

  <artifactId>canticle-hil-tests</artifactId>
  <name>Canticle tests against outside peers</name>

  <dependencies>
    <dependency>
      <groupId>io.canticle</groupId>
      <artifactId>canticle-vcu</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.canticle</groupId>
      <artifactId>canticle-port-contract</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- Only so that the packages are built first. -->
    <dependency>
      <groupId>io.canticle</groupId>
      <artifactId>canticle-dist</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>
    </dependency>
    <dependency>
      <groupId>com.google.errorprone</groupId>
      <artifactId>error_prone_core</artifactId>
      <version>${errorprone.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.pi4j</groupId>
      <artifactId>pi4j-plugin-mock</artifactId>
      <version>${pi4j.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration><skipIfEmpty>true</skipIfEmpty></configuration>
      </plugin>
      <plugin>
        <artifactId>maven-install-plugin</artifactId>
        <configuration><skip>true</skip></configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <!-- As the launcher runs it, and so that no allocation can be optimized out of sight. -->
          <argLine>${test.jvm.args} -XX:TieredStopAtLevel=1</argLine>
          <systemPropertyVariables><canticle.version>${project.version}</canticle.version></systemPropertyVariables>
          <!-- The classes take turns, since they find each other's runs. Only one marked CONCURRENT runs beside them. -->
          <properties>
            <configurationParameters>
              junit.jupiter.execution.parallel.enabled=true
              junit.jupiter.execution.parallel.config.strategy=fixed
              junit.jupiter.execution.parallel.config.fixed.parallelism=2
            </configurationParameters>
          </properties>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The emulated Raspberry Pi, in place of this module's other tests. -->
    <profile>
      <id>pi</id>
      <properties>
        <it.test>RaspberryPiIT</it.test>
        <it.excludedTags/>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>fetch-arm64</id>
                <phase>pre-integration-test</phase>
                <goals><goal>exec</goal></goals>
                <configuration>
                  <executable>${canticle.root}/build-support/fetch-arm64</executable>
                  <arguments><argument>pi</argument></arguments>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
