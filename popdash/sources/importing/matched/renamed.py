"""Names and codes that municipalities have had, or go by."""

FORMER_CODES = {
    "4314530": "4314548",  # Pinto Bandeira, before it was created again in 2013
    "2000107": "2605459",  # Fernando de Noronha, as a federal territory
}
# Its administrative regions, which are all part of Brasília.
FEDERAL_DISTRICT = (
    "Água Quente", "Águas Claras", "Arapoanga", "Arniqueira", "Asa Norte", "Asa Sul", "Brazlândia", "Candangolândia",
    "Ceilândia", "Cruzeiro", "Estrutural", "Fercal", "Gama", "Guará", "Itapoã", "Jardim Botânico", "Lago Norte",
    "Lago Sul", "Núcleo Bandeirante", "Paranoá", "Park Way", "Planaltina", "Plano Piloto", "Recanto das Emas",
    "Riacho Fundo", "Riacho Fundo I", "Riacho Fundo II", "Samambaia", "Santa Maria", "São Sebastião", "SCIA",
    "SCIA/Estrutural", "SIA", "Sobradinho", "Sobradinho II", "Sol Nascente", "Sol Nascente/Pôr do Sol",
    "Sudoeste/Octogonal", "Taguatinga", "Varjão", "Vicente Pires",
)  # fmt: skip
# Each pair finds either name from the other.
RENAMED: dict[str, tuple[tuple[str, str], ...]] = {
    "AC": (("Santa Rosa", "Santa Rosa do Purus"),),
    "AM": (("Careiro Castanho", "Careiro"), ("Ilha Grande", "Santa Isabel do Rio Negro")),
    "AP": (("Amapari", "Pedra Branca do Amapari"), ("Água Branca do Amapari", "Serra do Navio")),
    "BA": (
        ("Governador Lomanto Júnior", "Barro Preto"),
        ("Livramento do Brumado", "Livramento de Nossa Senhora"),
        ("Camacã", "Camacan"),
    ),
    "CE": (("Itapagé", "Itapajé"),),
    "GO": (
        ("Bom Jesus", "Bom Jesus de Goiás"),
        ("Valparaíso", "Valparaíso de Goiás"),
        ("Planaltina de Goiás", "Planaltina"),
    ),
    "MA": (("Luís Domingues do Maranhão", "Luís Domingues"),),
    "MG": (
        ("Brasópolis", "Brazópolis"),
        ("Itabirinha de Mantena", "Itabirinha"),
        ("Piuí", "Piumhi"),
        ("Presidente Soares", "Alto Jequitibá"),
        ("André Fernandes", "Cachoeira de Pajeú"),
        ("Vila Matias", "Mathias Lobato"),
    ),
    "MS": (("Bataiporã", "Batayporã"),),
    "MT": (("Poxoréo", "Poxoréu"),),
    "PA": (("Santa Isabel do Pará", "Santa Izabel do Pará"),),
    "PB": (
        ("Santarém", "Joca Claudino"),
        ("Campo de Santana", "Tacima"),
        ("Seridó", "São Vicente do Seridó"),
        ("São Domingos de Pombal", "São Domingos"),
        ("São Bento de Pombal", "São Bentinho"),
        ("Boqueirão dos Cochos", "Igaracy"),
        ("Desterro de Malta", "Vista Serrana"),
        ("Antenor Navarro", "São João do Rio do Peixe"),
        ("Santa Cecília de Umbuzeiro", "Santa Cecília"),
        ("Assis Chateaubriand", "Riachão do Bacamarte"),
    ),
    "PE": (
        ("Itamaracá", "Ilha de Itamaracá"),
        ("Cabo", "Cabo de Santo Agostinho"),
        ("Iguaraci", "Iguaracy"),
        ("Jaboatão", "Jaboatão dos Guararapes"),
        ("Sítio dos Moreiras", "Moreilândia"),
    ),
    "PI": (("Petrônio Portela", "Nova Santa Rita"),),
    "PR": (("Vila Alta", "Alto Paraíso"), ("Vila Branca", "Doutor Ulysses"), ("Tunas", "Tunas do Paraná")),
    "RJ": (("Parati", "Paraty"), ("Búzios", "Armação dos Búzios"), ("Campos", "Campos dos Goytacazes")),
    "RN": (
        ("Boa Saúde", "Januário Cicco"),
        ("Augusto Severo", "Campo Grande"),
        ("Presidente Juscelino", "Serra Caiada"),
        ("São Miguel de Touros", "São Miguel do Gostoso"),
        ("Açu", "Assú"),
        ("Arês", "Arez"),
        ("Espírito Santo do Oeste", "Paraú"),
    ),
    "RO": (
        ("Nova do Mamoré", "Nova Mamoré"),
        ("Vila Nova do Mamoré", "Nova Mamoré"),
        ("Jamari", "Itapuã do Oeste"),
        ("Cacaieiros", "Novo Horizonte do Oeste"),
    ),
    "RR": (("São Luiz", "São Luiz do Anauá"),),
    "SC": (("Piçarras", "Balneário Piçarras"), ("Barra do Sul", "Balneário Barra do Sul")),
    "SP": (
        ("Embu", "Embu das Artes"),
        ("Moji Mirim", "Mogi Mirim"),
        ("Moji das Cruzes", "Mogi das Cruzes"),
        ("Ipauçu", "Ipaussu"),
        ("Brodósqui", "Brodowski"),
        ("Florínia", "Florínea"),
    ),
    "TO": (
        ("Fortaleza do Tabocão", "Tabocão"),
        ("São Valério da Natividade", "São Valério"),
        ("Mosquito", "Palmeiras do Tocantins"),
        ("Aurora do Norte", "Aurora do Tocantins"),
        ("Axixá de Goiás", "Axixá do Tocantins"),
        ("Colinas de Goiás", "Colinas do Tocantins"),
        ("Conceição do Norte", "Conceição do Tocantins"),
        ("Dois Irmãos de Goiás", "Dois Irmãos do Tocantins"),
        ("Itaporã de Goiás", "Itaporã do Tocantins"),
        ("Miracema do Norte", "Miracema do Tocantins"),
        ("Paraíso do Norte de Goiás", "Paraíso do Tocantins"),
        ("Pindorama de Goiás", "Pindorama do Tocantins"),
        ("Ponte Alta do Norte", "Ponte Alta do Tocantins"),
        ("Sítio Novo de Goiás", "Sítio Novo do Tocantins"),
    ),
}
