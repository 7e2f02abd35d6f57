package com.example;

import org.apache.camel.builder.RouteBuilder;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Stores each file from a folder under its name, and hears of it through an event. */
@SpringBootApplication
public class InvoiceApplication extends RouteBuilder {
  public static void main(String[] args) {
    SpringApplication.run(InvoiceApplication.class, args);
  }

  @Override
  public void configure() {
    from("file:{{invoices.dir}}")
        .routeId("ingest")
        .setHeader("CamelHashdropName", simple("invoices/${file:name}"))
        .to("hashdrop:store");

    from("direct:stored").routeId("stored").log("stored ${exchangeProperty.event.data.url}");

    from("direct:read")
        .routeId("read")
        .setBody(simple("/files/invoices/${body}"))
        .to("hashdrop:read")
        .log("reading ${header.CamelFileLength} bytes");
  }
}
