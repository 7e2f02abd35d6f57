package org.hashdrop.component;

import org.hashdrop.content.Internal;
import org.springframework.boot.autoconfigure.AutoConfigurationExcludeFilter;
import org.springframework.boot.context.TypeExcludeFilter;
import org.springframework.boot.context.properties.ConfigurationPropertiesScan;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.ComponentScan.Filter;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.context.annotation.PropertySource;

/**
 * The beans, settings and routes of the service, and of the library, which scans fewer packages.
 */
@Internal
@Configuration(proxyBeanMethods = false)
@ComponentScan(
    basePackages = "org.hashdrop",
    excludeFilters =
        @Filter(
            type = FilterType.CUSTOM,
            classes = {TypeExcludeFilter.class, AutoConfigurationExcludeFilter.class}))
@ConfigurationPropertiesScan("org.hashdrop")
@PropertySource("classpath:org/hashdrop/camel.properties")
public final class SharedConfiguration {}
